// What lies behind the handles that more than one part of the library takes.
#pragma once

#include "api/boundary.h"
#include "core/link/display.h"
#include "core/metadata/message.h"
#include "core/plan/operations.h"

namespace hdrcast::api {

// For a handle whose C structs point into its other members.
struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
};

// Shared by the plans of all pictures that are treated alike.
struct SharedPlan {
  SharedPlan(plan::Plan made, plan::Place middle);

  plan::Plan plan;
  plan::Place centre;
  std::uint64_t id;
  plan::Operations operations;  // By way of light, which HdrcastTables always describes.
  std::vector<float> reconstruction_table;  // As in HdrcastTables.
};

}  // namespace hdrcast::api

struct HdrcastMessage : hdrcast::api::Pinned {
  HdrcastMessage(hdrcast::metadata::MessagePtr read,
                 const std::optional<hdrcast::metadata::MasteringDisplay>& mastering);

  hdrcast::metadata::MessagePtr message;
  std::vector<std::string> names;
  std::vector<HdrcastField> fields;
};

struct HdrcastPlan {
  std::shared_ptr<const hdrcast::api::SharedPlan> shared;
  const char* process;
  std::optional<std::string> fault;
};

struct HdrcastEdid : hdrcast::api::Pinned {
  explicit HdrcastEdid(hdrcast::link::DisplayReading reading);

  hdrcast::link::Display display;
  std::string fault;
  std::string formats;
  HdrcastCapabilities capabilities{};
};
