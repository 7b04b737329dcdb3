// One pass over every chosen service of an input, which summarises each.
#pragma once

#include <deque>

#include "cli/io/services.h"
#include "cli/survey/summary.h"

namespace hdrcast::survey {

struct Surveyed {
  std::size_t index = 0;
  io::Service service;
  io::Track track;
  Summary summary;
  std::vector<std::string> loose_faults;  // See Pass::finish().
};

struct ServiceListener {
  // Before all else of a service, and when it changes.
  std::function<void(Surveyed&)> service;
  // In display order. The summary has it already.
  std::function<void(const Surveyed&, const io::Track&, const io::Picture&)> picture;
  std::function<void(const Surveyed&, const ts::Lapse&)> lapse;
  std::function<void(double)> progress;
};

// As io::read_services(). The result is in the order of their indices.
std::deque<Surveyed> survey_services(const io::Input& input, io::LiveSource* live,
                                     const ServiceListener& listener);

}  // namespace hdrcast::survey
