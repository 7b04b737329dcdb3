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
  GstAppSink* sink = GST_APP_SINK(element("filter_out"));
  while (true) {
    auto result = common::own(gst_app_sink_try_pull_sample(sink, 50 * GST_MSECOND));
    const bool ended = pipeline_.poll();
    if (result) return result;
    if (ended) throw cli::SetupError("A GStreamer element gave no picture");
  }
}

}  // namespace hdrcast::io
