// hdr-json-dump: writes each picture's dynamic metadata to a JSON Lines file, in display order.
//
//   gst-launch-1.0 filesrc location=in.ts ! tsdemux ! h265parse ! sei-parse
//       ! hdr-json-dump location=a.jsonl ! fakesink
#include "files/output_file.h"
#include "json/elements/json_filter.h"
#include "json/elements/pipe_writer.h"
#include "json/line_writer.h"

namespace hdrcast::json {
namespace {

using common::own;
using common::Ptr;

// Minutes of lines.
constexpr std::size_t most_backlog = 16 << 20;
constexpr std::chrono::milliseconds look_up_interval{50};
constexpr std::chrono::seconds last_patience{1};

// The file that an element reads or writes, or an empty text.
std::string file_of(GstElement* element) {
  const auto has = [&](const char* name, GType type) {
    const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);
    return spec && spec->value_type == type && (spec->flags & G_PARAM_READABLE) != 0;
  };
  gchar* location = nullptr;
  int descriptor = -1;
  if (has("location", G_TYPE_STRING)) g_object_get(element, "location", &location, nullptr);
  if (has("fd", G_TYPE_INT)) g_object_get(element, "fd", &descriptor, nullptr);
  const std::string path = common::take_string(location);
  return descriptor < 0 ? path : "/proc/self/fd/" + std::to_string(descriptor);
}

// Throws if another element of the pipeline has this file.
void require_unused(GstElement* dump, const std::string& path) {
  auto top = own(GST_OBJECT(gst_object_ref(dump)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  if (!GST_IS_BIN(top.get())) return;
  const std::unique_ptr<GstIterator, decltype(&gst_iterator_free)> all(
      gst_bin_iterate_recurse(GST_BIN(top.get())), gst_iterator_free);
  GValue item = G_VALUE_INIT;
  for (GstIteratorResult step; (step = gst_iterator_next(all.get(), &item)) != GST_ITERATOR_DONE;) {
    if (step != GST_ITERATOR_OK) {
      gst_iterator_resync(all.get());
      continue;
    }
    const auto other = own(GST_ELEMENT(g_value_dup_object(&item)));
    g_value_unset(&item);
    if (other.get() == dump || !files::is_same_file(file_of(other.get()), path)) continue;
    throw files::OutputError("The JSON would replace " + path + ", which " +
                             common::take_string(gst_element_get_name(other.get())) +
                             " uses. Give hdr-json-dump another location.");
  }
}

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
    state_ = {.path = location()};
    if (PipeWriter::serves(state_.path)) {
      state_.pipe.emplace(state_.path);
    } else {
      require_unused(element(), state_.path);
      state_.file = std::make_unique<files::OutputFile>(state_.path);
    }
  }

 private:
  struct State {
    std::string path;
    std::unique_ptr<files::OutputFile> file;
    std::optional<PipeWriter> pipe;
    bool live = false;
    bool is_log = false;  // The file has its name already, and grows.
    std::optional<std::string> failure;
    bool ended = false;
  };

  GstFlowReturn take(Ptr<GstBuffer> buffer) override {
    order().add(buffer.get());
    write_settled();
    return push(std::move(buffer));
  }

  bool handle_serialized(Ptr<GstEvent> event) override {
    write_settled();
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) finish();
    return forward(std::move(event));
  }

  // A live pipeline may end without EOS. One that never ran must leave an older file alone.
  void stop() override {
    order().drain();
    write_settled();
    if (pictures_.value() > 0) finish();
    state_ = {};
  }

  // What cannot be played again must outlast a kill. All else is written whole or not at all.
  void begin() {
    state_.live = upstream_is_live();
    const auto query = own(gst_query_new_uri());
    gchar* uri = nullptr;
    if (gst_pad_peer_query(sink_pad(), query.get())) gst_query_parse_uri(query.get(), &uri);
    const std::string source = common::take_string(uri);
    state_.is_log =
        state_.file && (state_.live || !(source.empty() || source.starts_with("file:")));
    HDRCAST_LOG(*this, INFO, "writing to %s %s", state_.path.c_str(),
                state_.is_log || state_.pipe ? "line by line"
                                             : "at the end, as the input can be played again");
    if (state_.is_log) commit();
  }

  void write_settled() {
    for (const auto& picture : order().take_settled()) {
      if (state_.ended) notice("Pictures after the end of the stream are not written.");
      if (!state_.file && !state_.pipe) continue;
      if (pictures_.value() == 0) begin();
      const Record record{pictures_.value(), picture->pts, entries_of(picture->metadata)};
      log_picture(record.frame, record.messages);
      ++pictures_;
      messages_ += record.messages.size();
      try {
        if (state_.pipe) write_to(*state_.pipe, writer_.line(record));
        if (state_.file) write_to(*state_.file, writer_.line(record));
      } catch (const files::OutputError& error) {
        // It must not take the pictures off the air. There, a pipe's reader may come and go.
        count_fault();
        notice(error.what());
        if (state_.live && state_.pipe) continue;
        state_.failure = error.what();
        state_.file.reset();
        state_.pipe.reset();
      }
    }
  }

  static void write_to(files::OutputFile& file, std::string_view line) {
    const std::uint64_t whole_lines = file.size();
    try {
      file.write(line);
      file.flush();
    } catch (const files::OutputError&) {
      std::error_code ignored;
      std::filesystem::resize_file(file.working_path(), whole_lines, ignored);
      throw;
    }
  }

  // A live picture waits for no reader. Any other does, so that no line is lost.
  void write_to(PipeWriter& pipe, std::string_view line) {
    if (state_.live && pipe.backlog() > most_backlog) {
      count_fault();
      notice("The reader of " + state_.path + " does not keep up, so lines are left out.");
    } else {
      pipe.add(line);
    }
    pipe.send({});
    while (pipe.backlog() > most_backlog && may_wait()) pipe.send(look_up_interval);
  }

  [[nodiscard]] bool may_wait() const { return !state_.live && !GST_PAD_IS_FLUSHING(sink_pad()); }

  void finish() {
    state_.ended = true;
    if (const auto failure = std::exchange(state_.failure, {})) throw files::OutputError(*failure);
    if (state_.file && !state_.is_log) commit();
    state_.file.reset();
    if (auto pipe = std::exchange(state_.pipe, {})) drain(*pipe);
  }

  void drain(PipeWriter& pipe) {
    while (may_wait() && !pipe.send(look_up_interval)) {
    }
    try {
      if (!pipe.send(last_patience))
        notice("The reader of " + state_.path + " does not take the last lines.");
    } catch (const files::OutputError& error) {
      notice(error.what());
    }
  }

  // By now a bin may have made a source that it lacked at the start.
  void commit() {
    auto file = std::move(state_.file);
    require_unused(element(), state_.path);
    file->commit();
    state_.file = std::move(file);
  }

  State state_;
  LineWriter writer_;
  Counter pictures_{*this, "pictures"};
  Counter messages_{*this, "messages"};
};

}  // namespace

bool register_dump(GstPlugin* plugin) { return common::GObjectType<Dump>::register_in(plugin); }

}  // namespace hdrcast::json
