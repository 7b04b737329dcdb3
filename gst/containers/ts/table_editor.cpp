#include "containers/ts/table_editor.h"

#include <algorithm>

#include "containers/ts/signalling.h"
#include "core/base/walker.h"

namespace hdrcast::ts {
namespace {

TableId table_on(Pid pid) {
  if (pid == pat_pid) return TableId::pat;
  if (pid == sdt_pid) return TableId::sdt;
  return pid == eit_pid ? TableId::eit : TableId::pmt;
}

bool is_too_long(const Section& section) { return section.size() > section.max_size(); }

}  // namespace

void TableEditor::configure(const Settings& settings) {
  settings_ = settings;
  const std::size_t size =
      dvb_text(settings.service_name).size() + dvb_text(settings.provider_name).size();
  if (size > 2 * max_name_size) {
    observer_->warn("service-name and provider-name have more than " +
                    std::to_string(2 * max_name_size) + " bytes together, so they are cut.");
  }
}

TableEditor TableEditor::copy_for(Observer& observer) const {
  TableEditor copy = *this;
  copy.observer_ = &observer;
  return copy;
}

const Programme* TableEditor::find(std::uint16_t number) const {
  const auto found = multiplex_.programmes.find(number);
  return found == multiplex_.programmes.end() ? nullptr : &found->second;
}

bool TableEditor::wants(Pid pid, ByteView start) const {
  const TableId table = table_on(pid);
  if (start.empty() || static_cast<TableId>(start[0]) != table) return false;
  if (table != TableId::eit || start.size() < 5) return true;
  const Programme* programme = find(read16(start, 3));
  return (programme && !programme->videos.empty()) || versions_.is_ahead(table, read16(start, 3));
}

void TableEditor::report_damage(Pid pid, const std::string& cause) {
  observer_->count(Event::section_damaged);
  observer_->warn("A damaged " + name_of(table_on(pid)) + " passes through unchanged: " + cause +
                  ".");
}

std::vector<Bytes> TableEditor::edit(Pid pid, const Bytes& bytes) {
  if (!wants(pid, bytes)) return {bytes};
  Section input;
  try {
    input = Section::read(bytes);
  } catch (const syntax::Error& error) {
    report_damage(pid, error.what());
    return {bytes};
  }
  if (input.table == TableId::pat) return {bytes};

  std::vector<Section> sections{input};
  if (input.table == TableId::pmt) edit_pmt(sections.front());
  if (input.table == TableId::eit) edit_eit(sections.front());
  if (input.table == TableId::sdt) sections = edit_sdt(input);
  if (sections.front() != input && std::ranges::any_of(sections, is_too_long)) {
    observer_->warn("The " + name_of(input.table) + " has no room for the HDR descriptors: a " +
                    "section is limited to " + std::to_string(input.max_size()) + " bytes.");
    sections = {input};
  }
  std::vector<Bytes> output = finish(std::move(sections), input);
  if (output.empty()) output.push_back(bytes);
  return output;
}

// Empty if the input can go out as it is.
std::vector<Bytes> TableEditor::finish(std::vector<Section> sections, const Section& input) {
  for (Section& section : sections) versions_.stamp(section, section != input);
  std::vector<Bytes> output;
  if (sections.front() == input) return output;
  observer_->count(Event::section_rewritten);
  std::ranges::transform(sections, std::back_inserter(output), &Section::write);
  return output;
}

void TableEditor::edit_pmt(Section& pmt) const {
  const Programme* programme = find(pmt.id);
  if (!programme) return;
  signal_recoded(pmt, settings_.recoded);
  for (Video video : videos_of(pmt)) {
    const auto known = std::ranges::find(programme->videos, video.pid, &Video::pid);
    if (known == programme->videos.end() || known->type != video.type) continue;
    video.findings = known->findings;
    for (Entry& stream : pmt.entries) {
      if (read_pid(stream.fields, 1) == video.pid) signal_stream(stream.descriptors, video);
    }
  }
}

void TableEditor::edit_eit(Section& eit) const {
  const Programme* programme = find(eit.id);
  if (!programme) return;
  for (Entry& event : eit.entries) {
    Descriptors loop = event.descriptors;
    signal_videos(loop, *programme);
    // The present video cannot prove an announcement of the following event wrong.
    const bool only_adds =
        std::ranges::mismatch(event.descriptors, loop).in1 == event.descriptors.end();
    if (eit.number == 0 || only_adds) event.descriptors = std::move(loop);
  }
}

std::vector<Section> TableEditor::edit_sdt(Section sdt) {
  for (Entry& service : sdt.entries) {
    const std::uint16_t number = read16(service.fields, 0);
    const Programme* programme = find(number);
    if (!programme || programme->videos.empty()) continue;
    name_service(service.descriptors, number);
    signal_videos(service.descriptors, *programme);
  }
  return spill(std::move(sdt));
}

void TableEditor::signal_videos(Descriptors& loop, const Programme& programme) const {
  for (const Video& video : programme.videos) {
    if (settings_.recoded.contains(video.pid)) signal_recoded(loop, video);
    signal_components(loop, video);
  }
}

void TableEditor::name_service(Descriptors& loop, std::uint16_t number) const {
  if (settings_.service_name.empty() && settings_.provider_name.empty()) return;
  auto found = std::ranges::find(loop, Tag::service, tag_of);
  if (found == loop.end()) {
    found = loop.insert(loop.begin(), service_descriptor({service_type_of(*find(number))}));
  }
  auto service = service_of(*found);
  if (!service) return;
  if (!settings_.provider_name.empty()) service->provider = dvb_text(settings_.provider_name);
  if (!settings_.service_name.empty()) {
    std::string name = settings_.service_name;
    if (multiplex_.programmes.size() > 1) name.append(" ").append(std::to_string(number));
    service->name = dvb_text(name);
  }
  *found = service_descriptor(*service);
}

// Services that no longer fit their section move to new ones, which follow the input's last.
std::vector<Section> TableEditor::spill(Section sdt) {
  if (!sdt.current) return {sdt};
  std::erase_if(spilled_, [&](const auto& from) { return from.first > sdt.last_number; });
  std::vector<Entry>& moved = spilled_[sdt.number] = {};
  for (std::size_t size = sdt.size(); size > sdt.max_size() && sdt.entries.size() > 1;
       sdt.entries.pop_back()) {
    size -= moved.emplace_back(std::move(sdt.entries.back())).size();
  }
  std::ranges::reverse(moved);

  std::vector<Section> sections{sdt};
  std::uint8_t last = sdt.last_number;
  for (const auto& [from, services] : spilled_) {
    for (const Entry& service : services) {
      const bool full = sections.back().size() + service.size() > sdt.max_size();
      if ((sections.size() == 1 || full) && last < 0xFF) {
        sections.push_back(sdt);
        sections.back().number = ++last;
        sections.back().entries.clear();
      }
      sections.back().entries.push_back(service);
    }
  }
  if (sdt.number != sdt.last_number) sections.resize(1);
  for (Section& section : sections) section.last_number = last;
  return sections;
}

std::vector<Bytes> TableEditor::make_sdt(bool has_eit) {
  constexpr std::uint8_t running_and_free = 0x80;
  Section sdt{.table = TableId::sdt, .id = multiplex_.transport_stream_id};
  append16(sdt.fields, settings_.original_network_id);
  sdt.fields.push_back(0xFF);
  for (const auto& [number, programme] : multiplex_.programmes) {
    const Bytes name = dvb_text("Service " + std::to_string(number));
    Entry service{.flags = running_and_free,
                  .descriptors = {service_descriptor({service_type_of(programme), {}, name})}};
    append16(service.fields, number);
    service.fields.push_back(has_eit ? 0xFD : 0xFC);
    name_service(service.descriptors, number);
    sdt.entries.push_back(std::move(service));
  }
  std::vector<Section> sections = edit_sdt(std::move(sdt));
  std::erase_if(sections, is_too_long);
  return sections.empty() ? std::vector<Bytes>() : finish(std::move(sections), {});
}

}  // namespace hdrcast::ts
