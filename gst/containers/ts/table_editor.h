// Turns a section of the input into the sections that go out in its place.
#pragma once

#include "containers/ts/multiplex.h"
#include "containers/ts/observer.h"
#include "containers/ts/settings.h"
#include "containers/ts/table_versions.h"

namespace hdrcast::ts {

class TableEditor {
 public:
  explicit TableEditor(Observer& observer) : observer_(&observer) {}

  void configure(const Settings& settings);
  void describe(Multiplex multiplex) { multiplex_ = std::move(multiplex); }
  // Goes on from the same state, but reports elsewhere.
  [[nodiscard]] TableEditor copy_for(Observer& observer) const;

  // Whether the section that starts with these bytes, however few, might be edited.
  [[nodiscard]] bool wants(Pid pid, ByteView start) const;
  // Gives back the section itself if it is right already, damaged, or none of our business.
  std::vector<Bytes> edit(Pid pid, const Bytes& bytes);
  void report_damage(Pid pid, const std::string& cause);

  // For a stream that has none.
  std::vector<Bytes> make_sdt(bool has_eit);

  [[nodiscard]] const Multiplex& multiplex() const { return multiplex_; }

 private:
  [[nodiscard]] const Programme* find(std::uint16_t number) const;
  void edit_pmt(Section& pmt) const;
  void edit_eit(Section& eit) const;
  std::vector<Section> edit_sdt(Section sdt);
  void signal_videos(Descriptors& loop, const Programme& programme) const;
  void name_service(Descriptors& loop, std::uint16_t number) const;
  std::vector<Section> spill(Section sdt);
  std::vector<Bytes> finish(std::vector<Section> sections, const Section& input);

  Observer* observer_;
  Settings settings_;
  Multiplex multiplex_;
  TableVersions versions_;
  std::map<std::uint8_t, std::vector<Entry>> spilled_;  // By the SDT section that they came in.
};

}  // namespace hdrcast::ts
