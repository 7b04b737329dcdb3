// hdr-json-dump: writes each picture's dynamic metadata to a JSON Lines file, in display order.
//
//   gst-launch-1.0 filesrc location=in.ts ! tsdemux ! h265parse ! sei-parse
//       ! hdr-json-dump location=a.jsonl ! fakesink
#include "files/output_file.h"
#include "json/elements/json_filter.h"
#include "json/line_writer.h"

namespace hdrcast::json {
namespace {

using common::Ptr;

class Dump final : public JsonFilter {
 public:
  static constexpr common::Description description{
      "hdr-json-dump", "GstHdrJsonDump", "Dynamic HDR metadata to JSON", "Filter/Video/Metadata",
      "Writes the dynamic HDR metadata of raw or coded video to a JSON Lines file"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    JsonFilter::init_class(klass, properties,
                           "The file to write, or - for the standard output. Read at the start");
  }

  explicit Dump(GstElement* element) : JsonFilter(element) {}

  void start() override {
    JsonFilter::start();
    file_ = std::make_unique<files::OutputFile>(location());
    HDRCAST_LOG(*this, INFO, "writing to %s", file_->path().c_str());
    failure_.reset();
    ended_ = false;
  }

 private:
  GstFlowReturn take(Ptr<GstBuffer> buffer) override {
    order().add(buffer.get());
    write_settled();
    return push(std::move(buffer));
  }

  bool handle_serialized(Ptr<GstEvent> event) override {
    write_settled();
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) commit();
    return forward(std::move(event));
  }

  // A live pipeline may end without EOS. One that never ran must leave an older file alone.
  void stop() override {
    order().drain();
    write_settled();
    if (pictures_.value() > 0) commit();
    file_.reset();
  }

  void write_settled() {
    for (const auto& picture : order().take_settled()) {
      if (ended_) notice("Pictures after the end of the stream are not written.");
      if (!file_) continue;
      const Record record{pictures_.value(), picture->pts, entries_of(picture->metadata)};
      log_picture(record.frame, record.messages);
      try {
        file_->write(writer_.line(record));
        file_->flush();  // For whoever reads a pipe.
      } catch (const files::OutputError& error) {
        // A full disk must not take the pictures off the air, but the end will be an error.
        failure_ = error.what();
        count_fault();
        notice(*failure_);
        file_.reset();
        continue;
      }
      ++pictures_;
      messages_ += record.messages.size();
    }
  }

  void commit() {
    ended_ = true;
    if (const auto failure = std::exchange(failure_, {})) throw files::OutputError(*failure);
    if (const auto file = std::move(file_)) file->commit();
  }

  std::unique_ptr<files::OutputFile> file_;
  std::optional<std::string> failure_;
  bool ended_ = false;
  LineWriter writer_;
  Counter pictures_{*this, "pictures"};
  Counter messages_{*this, "messages"};
};

}  // namespace

bool register_dump(GstPlugin* plugin) { return common::GObjectType<Dump>::register_in(plugin); }

}  // namespace hdrcast::json
