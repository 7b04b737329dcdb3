// Ownership of what the server takes from GIO and libsoup.
#pragma once

#include <libsoup/soup.h>

#include <memory>

namespace hdrcast::http {

struct Release {
  void operator()(GMainContext* context) const { g_main_context_unref(context); }
  void operator()(GSource* source) const {
    g_source_destroy(source);
    g_source_unref(source);
  }
  void operator()(SoupMessageHeaders* headers) const { soup_message_headers_unref(headers); }
  void operator()(void* object) const { g_object_unref(object); }
};

template <class T>
using Owned = std::unique_ptr<T, Release>;

}  // namespace hdrcast::http
