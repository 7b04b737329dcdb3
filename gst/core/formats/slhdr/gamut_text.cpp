#include "core/formats/slhdr/gamut_text.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>

namespace hdrcast::slhdr {
namespace {

using syntax::Error;

class Editor final : public syntax::Walker {
 public:
  explicit Editor(const std::string& text) {
    std::istringstream words(text);
    for (std::string word; words >> word;) {
      const std::size_t equals = word.find('=');
      if (equals == std::string::npos) throw Error('"' + word + "\" is not name=value");
      const std::string name = word.substr(0, equals);
      edits_[name] = {numbers(name, word.substr(equals + 1))};
    }
  }

  void check_all_were_used() const {
    for (const auto& [name, edit] : edits_) {
      if (edit.visits == 0) {
        throw Error(name + " is not a field of table A.2, or these modes and flags leave it out");
      }
      if (edit.values.size() != 1 && edit.values.size() != edit.visits) {
        throw Error(name + (edit.visits == 1 ? " takes one value" : " takes one value or six"));
      }
    }
  }

 private:
  struct Edit {
    std::vector<int> values;
    std::size_t visits = 0;
  };

  static std::vector<int> numbers(const std::string& name, const std::string& list) {
    std::vector<int> values;
    std::istringstream items(list + ',');
    for (std::string item; std::getline(items, item, ',');) {
      const char* end = item.data() + item.size();
      const auto [stop, error] = std::from_chars(item.data(), end, values.emplace_back());
      if (error != std::errc{} || stop != end) throw Error(name + " takes whole numbers");
    }
    return values;
  }

  void visit(const syntax::Field& field, std::int64_t& value) override {
    const auto found = edits_.find(field.name);
    if (found == edits_.end()) return;
    auto& [values, visits] = found->second;
    value = values[visits++ % values.size()];
    const std::int64_t highest = std::min(field.limits.max, field.capacity().max);
    if (value < 0 || value > highest) {
      throw Error(found->first + " must be from 0 to " + std::to_string(highest));
    }
  }

  std::map<std::string, Edit, std::less<>> edits_;
};

}  // namespace

GamutMappingParams edited(GamutMappingParams params, const std::string& text) {
  Editor editor(text);
  walk(editor, params);
  editor.check_all_were_used();
  return params;
}

}  // namespace hdrcast::slhdr
