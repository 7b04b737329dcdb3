/* hdrcast: dynamic HDR metadata on GstBuffers. Link with `pkg-config hdrcast-meta-1.0`.
 *
 * A buffer has at most one HdrcastMeta. It holds whole ITU-T T.35 payloads, from the country code
 * on and without emulation prevention. Call gst_init() first. Any thread may read a buffer's meta;
 * changing it needs a writable buffer.
 */
#ifndef HDRCAST_META_H
#define HDRCAST_META_H

#include <gst/gst.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

#ifdef __GI_SCANNER__
#define HDRCAST_API
#else
#define HDRCAST_API __attribute__((visibility("default")))
#endif

/**
 * HdrcastFormat:
 * @HDRCAST_FORMAT_NONE: no format
 * @HDRCAST_FORMAT_SL_HDR1: ETSI TS 103 433-1
 * @HDRCAST_FORMAT_SL_HDR2: ETSI TS 103 433-2
 * @HDRCAST_FORMAT_SL_HDR3: ETSI TS 103 433-3
 * @HDRCAST_FORMAT_HDR_VIVID: T/UWA 005
 * @HDRCAST_FORMAT_ST2094_10: ETSI TS 103 572
 * @HDRCAST_FORMAT_HDR10PLUS: SMPTE ST 2094-40
 * @HDRCAST_FORMAT_DOLBY_VISION: a Dolby Vision RPU, in the T.35 form that AV1 carries
 *
 * The nicks of these flags are the names used in caps and bus messages.
 */
typedef enum {
  HDRCAST_FORMAT_NONE = 0,
  HDRCAST_FORMAT_SL_HDR1 = 1 << 0,
  HDRCAST_FORMAT_SL_HDR2 = 1 << 1,
  HDRCAST_FORMAT_SL_HDR3 = 1 << 2,
  HDRCAST_FORMAT_HDR_VIVID = 1 << 3,
  HDRCAST_FORMAT_ST2094_10 = 1 << 4,
  HDRCAST_FORMAT_HDR10PLUS = 1 << 5,
  HDRCAST_FORMAT_DOLBY_VISION = 1 << 6
} HdrcastFormat;

#define HDRCAST_TYPE_FORMAT (hdrcast_format_get_type())
HDRCAST_API GType hdrcast_format_get_type(void);

/**
 * HdrcastError:
 * @HDRCAST_ERROR_UNKNOWN_FORMAT: the payload is not dynamic HDR metadata
 * @HDRCAST_ERROR_BAD_PAYLOAD: the payload is cut, corrupt or oversized
 * @HDRCAST_ERROR_NOT_WRITABLE: someone else holds a reference to the buffer
 *
 * The codes of errors in the domain %HDRCAST_ERROR.
 */
typedef enum {
  HDRCAST_ERROR_UNKNOWN_FORMAT,
  HDRCAST_ERROR_BAD_PAYLOAD,
  HDRCAST_ERROR_NOT_WRITABLE
} HdrcastError;

#define HDRCAST_ERROR (hdrcast_error_quark())
HDRCAST_API GQuark hdrcast_error_quark(void);

/* For allocation queries and gst_buffer_get_meta(). The meta's layout is private. */
#define HDRCAST_META_API_TYPE (hdrcast_meta_api_get_type())
HDRCAST_API GType hdrcast_meta_api_get_type(void);
HDRCAST_API const GstMetaInfo* hdrcast_meta_get_info(void);

/**
 * hdrcast_buffer_get_formats:
 * @buffer: a picture
 *
 * Messages persist in output order, so ask after the decoder. On coded video, only a picture's own
 * messages are certain.
 *
 * Returns: the formats that apply to the picture
 */
HDRCAST_API HdrcastFormat hdrcast_buffer_get_formats(GstBuffer* buffer);

/**
 * hdrcast_buffer_get_payload:
 * @buffer: a picture
 * @format: exactly one format
 * @own: (out) (optional): %FALSE if the message persists from an earlier picture
 *
 * For HDR Vivid this gives version 1. See also hdrcast_buffer_get_formats().
 *
 * Returns: (transfer full) (nullable): the message that applies to the picture
 */
HDRCAST_API GBytes* hdrcast_buffer_get_payload(GstBuffer* buffer, HdrcastFormat format,
                                               gboolean* own);

/**
 * hdrcast_buffer_get_own_payloads:
 * @buffer: a picture
 *
 * Returns: (transfer container) (element-type GLib.Bytes): every message that the picture itself
 *   carries, including cancellations and HDR Vivid versions 2 to 4
 */
HDRCAST_API GPtrArray* hdrcast_buffer_get_own_payloads(GstBuffer* buffer);

/**
 * hdrcast_buffer_add_payload:
 * @buffer: a writable picture
 * @payload: (array length=size): a T.35 payload, which is copied
 * @size: its size in bytes
 * @error: names the format and the field if the payload is bad
 *
 * Gives the picture a message, in place of any that has the same format and version.
 *
 * Returns: %TRUE on success; otherwise the buffer is unchanged
 */
HDRCAST_API gboolean hdrcast_buffer_add_payload(GstBuffer* buffer, const guint8* payload,
                                                gsize size, GError** error);

/**
 * hdrcast_buffer_remove_formats:
 * @buffer: a writable picture
 * @formats: any set of formats
 *
 * Takes the picture's own and persisting messages of these formats away. A value with all bits
 * set leaves Dolby Vision, which goes only when it is named.
 */
HDRCAST_API void hdrcast_buffer_remove_formats(GstBuffer* buffer, HdrcastFormat formats);

/**
 * hdrcast_buffer_get_colorimetry:
 * @buffer: a picture
 * @colorimetry: (out caller-allocates): the signal that the messages describe; parts may be unknown
 *
 * The meta survives colour conversion, but its messages do not hold after one. Compare this with
 * the caps before applying them.
 *
 * Returns: %TRUE if the buffer has the meta
 */
HDRCAST_API gboolean hdrcast_buffer_get_colorimetry(GstBuffer* buffer,
                                                    GstVideoColorimetry* colorimetry);

/**
 * hdrcast_buffer_set_colorimetry:
 * @buffer: a writable picture
 * @colorimetry: the signal that the messages describe
 *
 * Optional. Without it, elements take the messages to describe whatever the caps say.
 */
HDRCAST_API void hdrcast_buffer_set_colorimetry(GstBuffer* buffer,
                                                const GstVideoColorimetry* colorimetry);

G_END_DECLS

#endif
