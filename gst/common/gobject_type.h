// Makes a GObject type of a C++ element. The class derives from Element and provides:
//
//   using Parent, ParentClass;  static GType parent_type();
//   static constexpr Description description;
//   static void init_class(ParentClass*, std::vector<Property>&);
#pragma once

#include "common/properties.h"

namespace hdrcast::common {

struct Description {
  const char* factory;
  const char* type_name;
  const char* long_name;
  const char* classification;
  const char* summary;
};

template <class Parent>
struct Instance {
  Parent parent;
  std::unique_ptr<Element> element;
};

// The C++ object behind a GObject of its type.
template <class Impl>
Impl& impl_of(gpointer object) {
  return static_cast<Impl&>(*static_cast<Instance<typename Impl::Parent>*>(object)->element);
}

inline void add_pad_templates(GstElementClass* klass, const char* caps_text) {
  const auto caps = own(gst_caps_from_string(caps_text));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps.get()));
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps.get()));
}

template <class Impl>
class GObjectType {
 public:
  static bool register_in(GstPlugin* plugin) {
    static const GType type = g_type_register_static_simple(
        Impl::parent_type(), Impl::description.type_name, sizeof(typename Impl::ParentClass),
        init_class, sizeof(Object), init_instance, GTypeFlags{});
    const std::string name = std::string("hdrcast-") + Impl::description.factory;
    GST_DEBUG_CATEGORY_INIT(category, name.c_str(), 0, Impl::description.long_name);
    return gst_element_register(plugin, Impl::description.factory, GST_RANK_NONE, type);
  }

 private:
  using Object = Instance<typename Impl::Parent>;

  static std::unique_ptr<Element>& slot(gpointer object) {
    return static_cast<Object*>(object)->element;
  }

  static GstElementClass* parent_class() {
    return GST_ELEMENT_CLASS(g_type_class_peek(Impl::parent_type()));
  }

  static void init_class(gpointer klass, gpointer /*data*/) noexcept {
    const Description& d = Impl::description;
    gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(klass), d.long_name, d.classification,
                                          d.summary, "The hdrcast project");
    GST_ELEMENT_CLASS(klass)->change_state = change_state;

    Impl::init_class(static_cast<Impl::ParentClass*>(klass), properties);
    properties.push_back(
        {g_param_spec_boxed("stats", "Statistics", "Counts since the element last started",
                            GST_TYPE_STRUCTURE,
                            static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)),
         [](const Element& e, GValue* value) { g_value_take_boxed(value, e.stats().release()); }});

    GObjectClass* object_class = G_OBJECT_CLASS(klass);
    object_class->finalize = finalize;
    object_class->get_property = [](GObject* object, guint id, GValue* value, GParamSpec*) {
      properties[id - 1].get(*slot(object), value);
    };
    object_class->set_property = [](GObject* object, guint id, const GValue* value, GParamSpec*) {
      properties[id - 1].set(*slot(object), value);
    };
    for (guint id = 1; id <= properties.size(); ++id) {
      g_object_class_install_property(object_class, id, properties[id - 1].spec);
    }
  }

  static void init_instance(GTypeInstance* object, gpointer /*klass*/) noexcept {
    std::construct_at(&slot(object), std::make_unique<Impl>(GST_ELEMENT(object)));
    slot(object)->category_ = category;
  }

  static void finalize(GObject* object) {
    std::destroy_at(&slot(object));
    G_OBJECT_CLASS(parent_class())->finalize(object);
  }

  static GstStateChangeReturn change_state(GstElement* element, GstStateChange change) {
    return guarded(element, GST_STATE_CHANGE_FAILURE, [&] {
      if (change == GST_STATE_CHANGE_READY_TO_PAUSED) slot(element)->start();
      return parent_class()->change_state(element, change);
    });
  }

  static inline std::vector<Property> properties;
  static inline GstDebugCategory* category = nullptr;
};

}  // namespace hdrcast::common
