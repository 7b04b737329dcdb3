// A value for each member of an enum, written beside it, so that the enum's order means nothing.
#pragma once

#include <initializer_list>
#include <stdexcept>
#include <utility>

namespace hdrcast {

template <class Value, class Key>
constexpr Value value_for(Key key, std::initializer_list<std::pair<Key, Value>> table) {
  for (const auto& [listed, value] : table) {
    if (listed == key) return value;
  }
  throw std::logic_error("A table lacks a member of its enum");
}

}  // namespace hdrcast
