#include "cli/io/filter.h"

#include <gst/app/app.h>

#include "cli/errors.h"

namespace hdrcast::io {

Filter::Filter(const std::string& chain)
    : pipeline_("appsrc name=filter_in format=time ! " + chain +
                " ! appsink name=filter_out sync=false async=false enable-last-sample=false") {
  pipeline_.play();
}

common::Ptr<GstSample> Filter::run(GstSample* frame) {
  gst_app_src_push_sample(GST_APP_SRC(element("filter_in")), frame);
  auto result = pipeline_.pull("filter_out");
  if (!result) throw cli::SetupError("A GStreamer element gave no picture");
  return result;
}

}  // namespace hdrcast::io
