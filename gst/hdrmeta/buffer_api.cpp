// The hdrcast_buffer_* functions.
#include <bit>

#include "hdrmeta/content.h"
#include "hdrmeta/stock_meta.h"

namespace {

using hdrcast::meta::content_of;
using hdrcast::metadata::all_formats;

GBytes* bytes_of(const hdrcast::metadata::Message& message) {
  return g_bytes_new(message.payload.data(), message.payload.size());
}

gboolean fail(GError** error, HdrcastError code, const char* text) {
  g_set_error_literal(error, HDRCAST_ERROR, code, text);
  return FALSE;
}

}  // namespace

HdrcastFormat hdrcast_buffer_get_formats(GstBuffer* buffer) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer), HDRCAST_FORMAT_NONE);
  return static_cast<HdrcastFormat>(content_of(buffer).formats().to_ulong());
}

GBytes* hdrcast_buffer_get_payload(GstBuffer* buffer, HdrcastFormat format, gboolean* own) {
  const auto flags = std::bit_cast<unsigned>(format);  // From C, it may lie outside the enum.
  g_return_val_if_fail(GST_IS_BUFFER(buffer), nullptr);
  g_return_val_if_fail(std::has_single_bit(flags) && flags < 1U << all_formats.size(), nullptr);
  const auto standing = content_of(buffer).standing(all_formats[std::countr_zero(flags)]);
  if (own) *own = standing.status == hdrcast::metadata::Standing::Status::own;
  return standing.in_force() ? bytes_of(*standing.message) : nullptr;
}

GPtrArray* hdrcast_buffer_get_own_payloads(GstBuffer* buffer) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer), nullptr);
  GPtrArray* payloads = g_ptr_array_new_with_free_func(
      [](gpointer bytes) { g_bytes_unref(static_cast<GBytes*>(bytes)); });
  for (const auto& message : content_of(buffer).own())
    g_ptr_array_add(payloads, bytes_of(*message));
  return payloads;
}

gboolean hdrcast_buffer_add_payload(GstBuffer* buffer, const guint8* payload, gsize size,
                                    GError** error) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer), FALSE);
  g_return_val_if_fail(payload || size == 0, FALSE);
  if (!gst_buffer_is_writable(buffer)) {
    return fail(error, HDRCAST_ERROR_NOT_WRITABLE,
                "The buffer is shared. Call gst_buffer_make_writable() or copy it first.");
  }
  try {
    auto message = hdrcast::metadata::read_message({payload, size}, content_of(buffer).mastering);
    if (!message) {
      return fail(error, HDRCAST_ERROR_UNKNOWN_FORMAT,
                  ("The payload is not " + hdrcast::metadata::any_syntax_text() +
                   ". It must start with the T.35 country code.")
                      .c_str());
    }
    hdrcast::meta::drop_stock_meta(buffer, only(message->kind.format));
    hdrcast::meta::edit(buffer).add(std::move(message));
    return TRUE;
  } catch (const std::exception& fault) {
    return fail(error, HDRCAST_ERROR_BAD_PAYLOAD, fault.what());
  }
}

void hdrcast_buffer_remove_formats(GstBuffer* buffer, HdrcastFormat formats) {
  g_return_if_fail(GST_IS_BUFFER(buffer) && gst_buffer_is_writable(buffer));
  const auto flags = std::bit_cast<unsigned>(formats);
  hdrcast::metadata::FormatSet named = flags;
  if (flags >> all_formats.size() != 0) named &= hdrcast::metadata::unnamed_formats();
  hdrcast::meta::drop_stock_meta(buffer, named);
  if (auto* meta = hdrcast::meta::find(buffer)) meta->content.remove(named);
}

gboolean hdrcast_buffer_get_colorimetry(GstBuffer* buffer, GstVideoColorimetry* colorimetry) {
  g_return_val_if_fail(GST_IS_BUFFER(buffer) && colorimetry, FALSE);
  *colorimetry = hdrcast::meta::to_colorimetry(content_of(buffer).colour);
  return hdrcast::meta::find(buffer) != nullptr;
}

void hdrcast_buffer_set_colorimetry(GstBuffer* buffer, const GstVideoColorimetry* colorimetry) {
  g_return_if_fail(GST_IS_BUFFER(buffer) && gst_buffer_is_writable(buffer) && colorimetry);
  hdrcast::meta::edit(buffer).colour = hdrcast::meta::to_codes(*colorimetry);
}
