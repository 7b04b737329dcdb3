// A service whose slices stay as they are. Its pictures are decoded only to be measured, and each
// message goes into its own coded picture.
#pragma once

#include "containers/ts/relay/service.h"
#include "core/translation/translator.h"

namespace hdrcast::ts::relay {

class Annotator final : public Service {
 public:
  using Service::Service;

 private:
  struct Held {
    metadata::Messages messages;
    std::uint64_t number = 0;
  };

  void take(Unit& unit) override;
  void supply(const Unit& unit) override;
  void accept(Result result) override;
  [[nodiscard]] bool has_all_for(const Unit& unit) const override;
  void break_off(bool unreadable) override;

  [[nodiscard]] metadata::FormatSet formats_for(const Unit& unit) const;
  void translate(const Unit& unit);
  Tally describe(const Unit& unit);
  const metadata::Messages* stand_in_for(const Unit& unit);

  std::optional<translation::Translator> translator_;
  std::optional<colour::Transfer> decoded_;  // Empty while the worker is given nothing.
  std::map<std::uint64_t, metadata::Messages> descriptions_;
  std::optional<Held> held_;  // The latest to have been made.
  // What has left: since which picture its signal has been the same.
  colour::Transfer transfer_ = colour::Transfer::sdr;
  std::uint64_t transfer_since_ = 0;
};

}  // namespace hdrcast::ts::relay
