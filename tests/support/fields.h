// A walker that lists a message's fields, to compare them with other tools' output.
#pragma once

#include <map>

#include "core/base/walker.h"

namespace hdrcast::test {

// Each name's values in the order of the bitstream.
using Fields = std::map<std::string, std::vector<std::int64_t>, std::less<>>;

class FieldLister final : public syntax::Walker {
 public:
  Fields fields;

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override {
    fields[std::string(field.name)].push_back(value);
  }
};

Fields fields_of(auto message, const auto&... context) {
  FieldLister lister;
  walk(lister, message, context...);
  return lister.fields;
}

}  // namespace hdrcast::test
