/* hdrcast for receivers without GStreamer or GLib. Link with `pkg-config hdrcast-1.0`.
 *
 * Errors. A function that can fail returns an HdrcastStatus, and hdrcast_last_error() then names
 * the cause. After a failure a new handle is NULL, and all else is as it was. Other functions take
 * a NULL handle too, and give NULL or 0.
 *
 * Memory. Free each handle with its own function, in any order: none needs another to stay alive.
 * Pointers that a handle gives out last as long as it does. Arguments are not kept after a call.
 *
 * Threads. There is nothing to initialise. A handle that functions take only as const never
 * changes, and any number of threads may use it at once. A receiver, a link or a renderer is for
 * one thread at a time. Only a renderer starts threads.
 *
 * Versions. The structs will not change. Enums and functions may be added.
 *
 * Luminances are in cd/m², unless they are said to be coded.
 */
#ifndef HDRCAST_HDRCAST_H
#define HDRCAST_HDRCAST_H

#include <stddef.h>
#include <stdint.h>

/* C may put any int in an enum. C++ must be told so, or it may assume that a bad value is good. */
#ifdef __cplusplus
#define HDRCAST_ANY_INT : int
extern "C" {
#else
#define HDRCAST_ANY_INT
#endif

typedef enum HDRCAST_ANY_INT {
  HDRCAST_OK = 0,
  HDRCAST_BAD_ARGUMENT = 1, /* A NULL, or a value outside its range. */
  HDRCAST_BAD_DATA = 2,     /* A payload, an EDID or a packet is cut, corrupt or oversized. */
  HDRCAST_NOT_FOUND = 3,    /* The data is sound, but does not hold what was asked for. */
  HDRCAST_UNSUPPORTED = 4,
  HDRCAST_NO_MEMORY = 5,
  HDRCAST_FAILED = 6 /* The system refused something else, or the library has a fault. */
} HdrcastStatus;

/* Why this thread's last failed call failed. The text lasts until its next failure. */
const char* hdrcast_last_error(void);

/* Of the library, such as "1.0.0". */
const char* hdrcast_version(void);

/* Each part needs those before it. */
/* clang-format off */
#include <hdrcast/api/message.h>
#include <hdrcast/api/receiver.h>
#include <hdrcast/api/plan.h>
#include <hdrcast/api/renderer.h>
#include <hdrcast/api/shader.h>
#include <hdrcast/api/link.h>
/* clang-format on */

#undef HDRCAST_ANY_INT

#ifdef __cplusplus
}
#endif

#endif
