#include "cli/grade/json_form.h"

#include <fmt/format.h>

#include <deque>
#include <nlohmann/json.hpp>

namespace hdrcast::grade {
namespace {

constexpr std::size_t deepest_nesting = 8;
constexpr std::size_t most_members = 64;  // An ordered object searches them all for each new one.

// Builds the tree of the top value, or those of the items of one of its lists, each in turn.
class Builder : public nlohmann::json_sax<Json> {
 public:
  using Take = std::function<void(const Json&)>;

  Builder(std::optional<std::string> list, Take take)
      : list_(std::move(list)), take_(std::move(take)) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& text) override { return add(std::move(text)); }
  bool binary(binary_t& /*bytes*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return open(Json::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    std::vector<std::string>& names = open_.back().names;
    // The tree would keep the last in silence.
    if (std::ranges::count(names, name) > 0)
      throw FormError(fmt::format("\"{:.60}\" is given twice", name));
    if (names.size() == most_members)
      throw FormError(fmt::format("an object has more than the limit of {} members", most_members));
    names.push_back(name);
    return true;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    // Without the library's "[json.exception...] ".
    const std::string_view what = error.what();
    throw FormError(fmt::format("{:.300}", what.substr(what.find(' ') + 1)));
  }

 private:
  struct Level {
    Json value;
    std::vector<std::string> names;  // So far.
  };

  // Whether a value that ends here is one to take.
  [[nodiscard]] bool is_at_root() const {
    if (!list_) return open_.empty();
    return open_.size() == 2 && open_[1].value.is_array() && open_[0].value.is_object() &&
           open_[0].names.back() == *list_;
  }

  bool add(Json value) {
    // A grade's controls lie deepest: in a request or in an item, "grade" and then "hdr".
    constexpr std::size_t deepest_kept = 3;
    const std::size_t root = list_ ? 2 : 0;
    if (is_at_root()) {
      take_(value);
    } else if (open_.size() > root && open_.size() <= root + deepest_kept &&
               open_.back().value.is_object()) {
      open_.back().value[open_.back().names.back()] = std::move(value);
    }
    return true;
  }

  bool open(Json empty) {
    if (open_.size() == deepest_nesting)
      throw FormError(fmt::format("it is nested more than {} deep", deepest_nesting));
    open_.push_back({std::move(empty), {}});
    return true;
  }

  bool close() {
    Json value = std::move(open_.back().value);
    open_.pop_back();
    return add(std::move(value));
  }

  std::optional<std::string> list_;
  Take take_;
  std::deque<Level> open_;
};

void put_group(Json& into, const char* key, const auto& group, const auto& controls) {
  for (const auto& [name, value] : controls) {
    if (group.*value != 0) into[key][std::string(name)] = group.*value;
  }
}

void read_group(const std::optional<Field>& field, auto& group, const auto& controls) {
  if (!field) return;
  std::vector<std::string_view> names;
  for (const auto& [name, value] : controls) {
    names.push_back(name);
    if (const auto control = field->find(name)) group.*value = control->number(-1, 1);
  }
  field->allow_only(names);
}

}  // namespace

Field Field::operator[](std::string_view key) const {
  auto member = find(key);
  if (!member) refuse(fmt::format("lacks \"{}\"", key));
  return std::move(*member);
}

std::optional<Field> Field::find(std::string_view key) const {
  if (!value_->is_object()) refuse("must be an object");
  const auto member = value_->find(std::string(key));
  if (member == value_->end() || member->is_null()) return std::nullopt;
  return Field(*member, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key));
}

void Field::allow_only(const std::vector<std::string_view>& keys) const {
  if (!value_->is_object()) refuse("must be an object");
  for (const auto& member : value_->items()) {
    if (std::ranges::find(keys, member.key()) != keys.end()) continue;
    refuse(fmt::format("has \"{:.60}\", which is none of {}", member.key(), fmt::join(keys, ", ")));
  }
}

void Field::require_list() const {
  if (!value_->is_array()) refuse("must be a list");
}

std::string Field::text() const {
  if (!value_->is_string()) refuse("must be text");
  return value_->get<std::string>();
}

bool Field::flag() const {
  if (!value_->is_boolean()) refuse("must be true or false");
  return value_->get<bool>();
}

double Field::number(double lowest, double highest) const {
  if (!value_->is_number() || value_->get<double>() < lowest || value_->get<double>() > highest) {
    refuse(fmt::format("must be a number from {} to {}", lowest, highest));
  }
  return value_->get<double>();
}

std::uint64_t Field::whole(std::uint64_t lowest, std::uint64_t highest) const {
  const double value = value_->is_number() ? value_->get<double>() : -1;
  if (value != std::floor(value) || value < static_cast<double>(lowest) ||
      value > static_cast<double>(highest)) {
    refuse(lowest == highest
               ? fmt::format("must be {}", lowest)
               : fmt::format("must be a whole number from {} to {}", lowest, highest));
  }
  return static_cast<std::uint64_t>(value);
}

std::size_t Field::choice(const std::vector<std::string_view>& names) const {
  const auto found = std::ranges::find(names, text());
  if (found == names.end()) refuse(fmt::format("must be \"{}\"", fmt::join(names, "\" or \"")));
  return static_cast<std::size_t>(found - names.begin());
}

void Field::refuse(const std::string& complaint) const {
  throw FormError((path_.empty() ? "it" : path_) + ' ' + complaint);
}

Json parse(std::string_view text) {
  Json top;
  Builder builder({}, [&](const Json& value) { top = value; });
  Json::sax_parse(text, &builder);
  return top;
}

void for_each_item(std::string_view text, const std::string& list,
                   const std::function<void(const Field&)>& take) {
  std::size_t count = 0;
  Builder builder(
      list, [&](const Json& item) { take(Field(item, fmt::format("{}[{}]", list, count++))); });
  Json::sax_parse(text, &builder);
}

std::string text_of(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json to_json(const Grade& grade) {
  Json json = Json::object();
  put_group(json, "hdr", grade.hdr, director::curve_controls);
  put_group(json, "sdr", grade.sdr, director::curve_controls);
  put_group(json, "saturation", grade.saturation, director::saturation_controls);
  return json;
}

Grade read_grade(const Field& field) {
  field.allow_only({"hdr", "sdr", "saturation"});
  Grade grade;
  read_group(field.find("hdr"), grade.hdr, director::curve_controls);
  read_group(field.find("sdr"), grade.sdr, director::curve_controls);
  read_group(field.find("saturation"), grade.saturation, director::saturation_controls);
  return grade;
}

Json to_json(const Grades& grades) {
  Json list = Json::array();
  for (const auto& [place, grade] : grades) {
    list.push_back(to_json(place));
    list.back()["grade"] = to_json(grade);
  }
  return list;
}

Json to_json(Place place) {
  return {{"scope", place.scope == Scope::scene ? "scene" : "frame"}, {"frame", place.frame}};
}

Place read_place(const Field& field, const Analysis& analysis) {
  const auto scope = static_cast<Scope>(field["scope"].choice({"scene", "frame"}));
  const std::uint64_t frame = field["frame"].whole(0, analysis.clip.frames - 1);
  return {scope, scope == Scope::scene ? analysis.scene_of(frame).first : frame};
}

}  // namespace hdrcast::grade
