// Whether each picture has the messages that it should.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

// The formats of a picture's own messages, whether or not they can be read.
metadata::FormatSet sent_with(const io::Picture& picture);

class CoverageRules {
 public:
  explicit CoverageRules(metadata::FormatSet required) : required_(required) {}

  void add(const io::Picture& picture, Findings& findings);
  void finish(Findings& findings) const;

 private:
  // What went with a format when it was last in force. If that changes, so has the programme.
  struct Programme {
    int transfer = 0;
    metadata::FormatSet formats;
  };

  struct State {
    std::optional<Programme> programme;
    std::optional<io::Place> bare_idr;  // The picture that began this sequence with no message.
  };

  void follow_programme(metadata::Format format, const io::Picture& picture, bool sent,
                        Findings& findings);
  void follow_sequence(metadata::Format format, const io::Picture& picture, bool sent,
                       Findings& findings);

  metadata::FormatSet required_;
  metadata::FormatSet seen_;
  std::array<State, metadata::all_formats.size()> states_;
  std::optional<int> first_transfer_;  // Empty before the first picture.
};

}  // namespace hdrcast::rules
