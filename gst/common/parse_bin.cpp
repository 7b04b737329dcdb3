#include "common/parse_bin.h"

#include "common/pads.h"

namespace hdrcast::common {
namespace {

struct ParseBin {
  GstBin parent;
  GstElement* reader;  // The bin owns both.
  GstElement* parser;  // Null if it is not installed.
};

struct ParseBinClass {
  GstBinClass parent;
  const ParseBinKind* kind;
  GstDebugCategory* category;
};

ParseBin& parse_bin_of(gpointer object) { return *static_cast<ParseBin*>(object); }

// A failure here makes an autoplugger try its next parser.
GstStateChangeReturn change_parse_bin_state(GstElement* element, GstStateChange change) {
  const auto& klass = *reinterpret_cast<ParseBinClass*>(GST_ELEMENT_GET_CLASS(element));
  const ParseBin& bin = parse_bin_of(element);
  if (change == GST_STATE_CHANGE_NULL_TO_READY && !bin.parser) {
    gst_element_message_full(
        element, GST_MESSAGE_ERROR, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        g_strdup_printf("%s needs %s. Install gst-plugins-bad; h266parse is in 1.26 and later.",
                        klass.kind->factory, klass.kind->parser),
        nullptr, __FILE__, G_STRFUNC, __LINE__);
    return GST_STATE_CHANGE_FAILURE;
  }
  if (change == GST_STATE_CHANGE_NULL_TO_READY) {
    GST_CAT_INFO_OBJECT(klass.category, element,
                        "parses with %s, and reads metadata with %s, which logs as hdrcast-%s",
                        GST_OBJECT_NAME(bin.parser), GST_OBJECT_NAME(bin.reader),
                        klass.kind->reader);
  }
  return GST_ELEMENT_CLASS(g_type_class_peek(GST_TYPE_BIN))->change_state(element, change);
}

void init_parse_bin_class(gpointer klass, gpointer data) noexcept {
  const auto& kind = *static_cast<const ParseBinKind*>(data);
  auto& own_class = *static_cast<ParseBinClass*>(klass);
  own_class.kind = &kind;
  const std::string category = std::string("hdrcast-") + kind.factory;
  GST_DEBUG_CATEGORY_INIT(own_class.category, category.c_str(), 0, kind.long_name);

  GstElementClass* element_class = GST_ELEMENT_CLASS(klass);
  element_class->change_state = change_parse_bin_state;
  gst_element_class_set_static_metadata(
      element_class, kind.long_name, "Codec/Parser/Converter/Video",
      "Parses the stream and attaches its dynamic HDR metadata, for playbin and decodebin",
      "The hdrcast project");
  const std::string output =
      std::string(kind.media_type) + ", parsed = true, " + kind.output_fields;
  add_pad_template(element_class, "sink", GST_PAD_SINK, own(gst_caps_from_string(kind.media_type)));
  add_pad_template(element_class, "src", GST_PAD_SRC, own(gst_caps_from_string(output.c_str())));

  // The properties are the reader's.
  GObjectClass* object_class = G_OBJECT_CLASS(klass);
  object_class->get_property = [](GObject* object, guint, GValue* value, GParamSpec* spec) {
    g_object_get_property(G_OBJECT(parse_bin_of(object).reader), spec->name, value);
  };
  object_class->set_property = [](GObject* object, guint, const GValue* value, GParamSpec* spec) {
    g_object_set_property(G_OBJECT(parse_bin_of(object).reader), spec->name, value);
  };
  g_object_class_install_property(
      object_class, 1,
      g_param_spec_boxed("stats", "Statistics", "Counts since the element last started",
                         GST_TYPE_STRUCTURE, G_PARAM_READABLE));
  if (!kind.posts_messages) return;
  g_object_class_install_property(
      object_class, 2,
      g_param_spec_boolean(
          "post-messages", "Post messages", "Post a bus message for every picture", FALSE,
          static_cast<GParamFlags>(G_PARAM_READWRITE | GST_PARAM_MUTABLE_PLAYING)));
}

void init_parse_bin(GTypeInstance* object, gpointer klass) noexcept {
  ParseBin& bin = parse_bin_of(object);
  const ParseBinKind& kind = *static_cast<ParseBinClass*>(klass)->kind;
  bin.reader = gst_element_factory_make(kind.reader, nullptr);
  bin.parser = gst_element_factory_make(kind.parser, nullptr);
  gst_bin_add(&bin.parent, bin.reader);
  if (bin.parser) {
    gst_bin_add(&bin.parent, bin.parser);
    gst_element_link(bin.parser, bin.reader);
  }
  const auto expose = [&](GstElement* inner, const char* name) {
    GstPadTemplate* shape = gst_element_class_get_pad_template(GST_ELEMENT_CLASS(klass), name);
    const auto pad = own(gst_element_get_static_pad(inner, name));
    gst_element_add_pad(GST_ELEMENT(object),
                        gst_ghost_pad_new_from_template(name, pad.get(), shape));
  };
  expose(bin.parser ? bin.parser : bin.reader, "sink");
  expose(bin.reader, "src");
}

}  // namespace

bool register_parse_bin(GstPlugin* plugin, const ParseBinKind& kind) {
  const GTypeInfo info{.class_size = sizeof(ParseBinClass),
                       .class_init = init_parse_bin_class,
                       .class_data = &kind,
                       .instance_size = sizeof(ParseBin),
                       .instance_init = init_parse_bin};
  GType type = g_type_from_name(kind.type_name);
  if (type == G_TYPE_INVALID)
    type = g_type_register_static(GST_TYPE_BIN, kind.type_name, &info, {});
  return gst_element_register(plugin, kind.factory, GST_RANK_NONE, type) != FALSE;
}

}  // namespace hdrcast::common
