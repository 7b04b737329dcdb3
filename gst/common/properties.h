// Binds GObject properties to the members of a Settings struct, whose initialisers are the
// defaults.
#pragma once

#include <hdrcast/meta.h>

#include <functional>
#include <mutex>

#include "common/element.h"
#include "core/metadata/format.h"

namespace hdrcast::common {

// Any thread may change the settings. The streaming thread takes a copy for each buffer.
template <class Settings>
class Shared {
 public:
  [[nodiscard]] Settings copy() const {
    const std::scoped_lock lock(mutex_);
    return settings_;
  }

  template <class T>
  void set(T Settings::* member, T value) {
    const std::scoped_lock lock(mutex_);
    settings_.*member = std::move(value);
  }

 private:
  mutable std::mutex mutex_;
  Settings settings_;
};

struct Property {
  GParamSpec* spec;
  std::function<void(const Element&, GValue*)> get;
  std::function<void(Element&, const GValue*)> set;
};

// Makes setting the property that was added last also call `action`, on the caller's thread.
template <class Owner>
void after_setting(std::vector<Property>& properties, auto action) {
  properties.back().set = [set = properties.back().set, action](Element& element,
                                                                const GValue* value) {
    set(element, value);
    std::invoke(action, static_cast<Owner&>(element));
  };
}

struct PropertyText {
  const char* name;
  const char* nick;
  const char* blurb;
};

// One entry of an enum property: the value, its description and its name in a launch line.
template <class Enum>
constexpr GEnumValue choice(Enum value, const char* description, const char* nick) {
  return {static_cast<int>(value), description, nick};
}

template <class Owner, class Settings>
class PropertyTable {
 public:
  PropertyTable(std::vector<Property>& list, Shared<Settings> Owner::* settings)
      : list_(&list), settings_(settings) {}

  void add(PropertyText t, bool Settings::* member) {
    bind(g_param_spec_boolean(t.name, t.nick, t.blurb, defaults_.*member, flags), member,
         g_value_get_boolean, g_value_set_boolean);
  }

  void add(PropertyText t, unsigned Settings::* member, unsigned max) {
    bind(g_param_spec_uint(t.name, t.nick, t.blurb, 0, max, defaults_.*member, flags), member,
         g_value_get_uint, g_value_set_uint);
  }

  // GstController can move these.
  void add(PropertyText t, double Settings::* member, double min, double max) {
    constexpr auto controllable = static_cast<GParamFlags>(flags | GST_PARAM_CONTROLLABLE);
    bind(g_param_spec_double(t.name, t.nick, t.blurb, min, max, defaults_.*member, controllable),
         member, g_value_get_double, g_value_set_double);
  }

  // Null counts as empty.
  void add(PropertyText t, std::string Settings::* member) {
    bind(
        g_param_spec_string(t.name, t.nick, t.blurb, (defaults_.*member).c_str(), flags), member,
        [](const GValue* v) { return g_value_get_string(v) ? g_value_get_string(v) : ""; },
        [](GValue* v, const std::string& text) { g_value_set_string(v, text.c_str()); });
  }

  void add(PropertyText t, metadata::FormatSet Settings::* member) {
    const auto bits = [](metadata::FormatSet set) { return static_cast<guint>(set.to_ulong()); };
    bind(g_param_spec_flags(t.name, t.nick, t.blurb, HDRCAST_TYPE_FORMAT, bits(defaults_.*member),
                            flags),
         member, g_value_get_flags,
         [=](GValue* v, metadata::FormatSet set) { g_value_set_flags(v, bits(set)); });
  }

  // In nanoseconds, where GST_CLOCK_TIME_NONE is the longest duration.
  void add(PropertyText t, std::chrono::nanoseconds Settings::* member) {
    using Duration = std::chrono::nanoseconds;
    const auto clock_time = [](Duration d) -> GstClockTime {
      return d == Duration::max() ? GST_CLOCK_TIME_NONE : d.count();
    };
    bind(
        g_param_spec_uint64(t.name, t.nick, t.blurb, 0, G_MAXUINT64, clock_time(defaults_.*member),
                            flags),
        member,
        [](const GValue* v) { return std::min<guint64>(g_value_get_uint64(v), G_MAXINT64); },
        [=](GValue* v, Duration d) { g_value_set_uint64(v, clock_time(d)); });
  }

  template <class Enum>
  void add(PropertyText t, Enum Settings::* member, const char* type_name,
           std::initializer_list<GEnumValue> choices) {
    // Elements that share an enum share its type.
    static const std::vector<GEnumValue> values = terminated(choices);
    GType type = g_type_from_name(type_name);
    if (type == G_TYPE_INVALID) type = g_enum_register_static(type_name, values.data());
    bind(g_param_spec_enum(t.name, t.nick, t.blurb, type, static_cast<int>(defaults_.*member),
                           flags),
         member, g_value_get_enum,
         [](GValue* v, Enum value) { g_value_set_enum(v, static_cast<int>(value)); });
  }

 private:
  static constexpr auto flags = static_cast<GParamFlags>(
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);

  static std::vector<GEnumValue> terminated(std::vector<GEnumValue> values) {
    values.push_back({});
    return values;
  }

  template <class T>
  void bind(GParamSpec* spec, T Settings::* member, auto read, auto write) {
    list_->push_back(
        {spec,
         [=, settings = settings_](const Element& element, GValue* value) {
           write(value, (static_cast<const Owner&>(element).*settings).copy().*member);
         },
         [=, settings = settings_](Element& element, const GValue* value) {
           (static_cast<Owner&>(element).*settings).set(member, static_cast<T>(read(value)));
         }});
  }

  std::vector<Property>* list_;
  Shared<Settings> Owner::* settings_;
  Settings defaults_;
};

}  // namespace hdrcast::common
