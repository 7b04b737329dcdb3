// What is to change in each sample. Only a pass over the whole input can tell, since metadata goes
// by display order. It is kept in a temporary file, so memory does not grow with the media.
#pragma once

#include "cli/errors.h"
#include "codecs/sei_editor.h"

namespace hdrcast::editing {

class Plan {
 public:
  Plan();

  // For the samples in decoding order.
  void append(const codecs::SeiChanges& changes);

  // Gives them back in that order.
  class Cursor {
   public:
    codecs::SeiChanges next();

   private:
    friend Plan;

    explicit Cursor(const std::string& path) : file_(path) {}
    template <class Plain>
    Plain read();

    files::InputFile file_;
    std::uint64_t offset_ = 0;
  };

  Cursor start();

 private:
  files::OutputFile file_;  // Never committed, so it leaves no trace.
};

}  // namespace hdrcast::editing
