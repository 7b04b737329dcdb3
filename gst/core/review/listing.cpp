#include "core/review/listing.h"

#include <algorithm>

#include "core/review/words.h"

namespace hdrcast::review {
namespace {

// Whether the fields that follow depend on this one.
bool shapes_layout(std::string_view name) {
  return std::ranges::any_of(
      std::array{"num_", "_mode", "_length", "_version_idc", "_code", "_log2_denom", "bl_bit_depth",
                 "mapping_idc", "_order_minus1"},
      [&](const char* part) { return name.find(part) != std::string_view::npos; });
}

// Lists the values that are walked.
class Lister : public syntax::Walker {
 public:
  void require(bool holds, std::string_view name, std::string_view complaint,
               syntax::Rule rule) final {
    if (holds) return;
    listing.breaches.push_back({name, phrase(indexed(name), " ", complaint), rule});
    if (rule == syntax::Rule::usable && shapes_layout(name)) throw syntax::Error("no layout");
  }

  Listing listing;

 protected:
  void visit(const syntax::Field& field, std::int64_t& value) override {
    listing.fields.push_back({field.name, indexed(field.name), value});
    const auto [min, max, rule] = field.limits;
    if (value >= min && value <= max) return;
    const std::string range = min == max ? std::to_string(min) : phrase(min, " to ", max);
    require(false, field.name, phrase("is ", value, " but must be ", range), rule);
  }
};

// Takes them from a payload.
class PayloadLister final : public Lister {
 public:
  explicit PayloadLister(ByteView payload) : bits_(payload) {}

  void padding(std::string_view name, int bits) override {
    bool zeros = true;
    for (int bit = 0; bit < bits; ++bit) zeros = present(bits_.read(1)) == 0 && zeros;
    require(zeros, name, "must be 0", syntax::Rule::legal);
  }

  void pad_to_byte(std::string_view name) override {
    padding(name, static_cast<int>(-bits_.position() % 8));
  }

  void list(metadata::Format format, const std::optional<metadata::MasteringDisplay>& mastering) {
    listing.format = format;
    try {
      std::any fields;
      syntax_of(format).walk(*this, fields, mastering);
      listing.whole = true;
      listing.ends_with_one = bits_.read(1) == 1U;
    } catch (const syntax::Error&) {
      listing.whole = false;
    }
  }

 private:
  static std::int64_t present(const auto& code) {
    if (!code) throw syntax::Error("cut short");
    return *code;
  }

  void visit(const syntax::Field& field, std::int64_t& value) override {
    value = present(read_field(bits_, field));
    Lister::visit(field, value);
  }

  void imply(const syntax::Field& field, std::int64_t& value, Inference infer) override {
    value = infer(bits_.left());
    Lister::visit(field, value);
  }

  syntax::BitReader bits_;
};

Listing list_static(auto& fields) {
  Lister lister;
  walk(lister, fields);
  lister.listing.whole = true;
  return std::move(lister.listing);
}

}  // namespace

Listing list_fields(ByteView payload, const std::optional<metadata::MasteringDisplay>& mastering) {
  const auto kind = metadata::recognise(payload);
  if (!kind || kind->version > 1 || payload.size() > metadata::max_payload_size) return {};
  const Bytes walked = syntax_of(kind->format).walked_part(payload);
  PayloadLister lister(walked);
  lister.list(kind->format, mastering);
  return std::move(lister.listing);
}

Listing list_fields(metadata::MasteringDisplay display) { return list_static(display); }

Listing list_fields(metadata::ContentLightLevel level) { return list_static(level); }

}  // namespace hdrcast::review
