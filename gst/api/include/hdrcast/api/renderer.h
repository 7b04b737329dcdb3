/* Runs plans over the caller's planes, on the processor. */
#ifndef HDRCAST_HDRCAST_H
#error "Include <hdrcast/hdrcast.h> instead."
#endif

/* GStreamer's formats of the same names. Words are little-endian. */
typedef enum HDRCAST_ANY_INT {
  HDRCAST_LAYOUT_I420 = 0,
  HDRCAST_LAYOUT_NV12 = 1,
  HDRCAST_LAYOUT_I420_10LE = 2,
  HDRCAST_LAYOUT_P010_10LE = 3,
  HDRCAST_LAYOUT_I420_12LE = 4,
  HDRCAST_LAYOUT_Y42B = 5,
  HDRCAST_LAYOUT_I422_10LE = 6,
  HDRCAST_LAYOUT_I422_12LE = 7,
  HDRCAST_LAYOUT_V210 = 8,
  HDRCAST_LAYOUT_Y444 = 9,
  HDRCAST_LAYOUT_Y444_10LE = 10,
  HDRCAST_LAYOUT_Y444_12LE = 11,
  HDRCAST_LAYOUT_Y444_16LE = 12,
  HDRCAST_LAYOUT_GBR = 13,
  HDRCAST_LAYOUT_GBR_10LE = 14,
  HDRCAST_LAYOUT_GBR_12LE = 15,
  HDRCAST_LAYOUT_RGB = 16,
  HDRCAST_LAYOUT_RGBX = 17,
  HDRCAST_LAYOUT_BGRX = 18,
  HDRCAST_LAYOUT_RGBA = 19,
  HDRCAST_LAYOUT_BGRA = 20,
  HDRCAST_LAYOUT_RGBA64_LE = 21,
  HDRCAST_LAYOUT_RGB10A2_LE = 22,
  HDRCAST_LAYOUT_BGR10A2_LE = 23
} HdrcastLayout;

typedef enum HDRCAST_ANY_INT {
  HDRCAST_SCAN_PROGRESSIVE = 0,
  HDRCAST_SCAN_INTERLEAVED = 1,
  HDRCAST_SCAN_TOP_FIELD = 2, /* One field alone, with half the frame's rows. */
  HDRCAST_SCAN_BOTTOM_FIELD = 3
} HdrcastScan;

typedef struct {
  HdrcastLayout layout;
  int width; /* Up to 32 768 a side. */
  int height;
  void* planes[3];     /* As many as the layout has. A source's are only read. */
  size_t strides[3];   /* In bytes. */
  int chroma_location; /* Of H.273: 0 left, 1 centre, 2 top left, 3 top. */
  HdrcastScan scan;
} HdrcastFrame;

typedef enum HDRCAST_ANY_INT {
  HDRCAST_BACKEND_AUTO = 0,
  HDRCAST_BACKEND_REFERENCE = 1, /* Double precision: seconds for a frame. */
  HDRCAST_BACKEND_ORC = 2,
  HDRCAST_BACKEND_HIGHWAY = 3
} HdrcastBackend;

/* Where the colours of 4:2:0 and 4:2:2 are mapped. */
typedef enum HDRCAST_ANY_INT {
  HDRCAST_CHROMA_RATE_AUTO = 0, /* As SITE, but SL-HDR1 without Annex D is rebuilt by the pixel. */
  HDRCAST_CHROMA_RATE_PIXEL = 1,
  HDRCAST_CHROMA_RATE_SITE = 2 /* At the chroma sites, if both frames have the same ones. */
} HdrcastChromaRate;

typedef struct HdrcastRenderer HdrcastRenderer;

/* `threads` counts the caller's: up to 64, or 0 for one on each core. The bytes do not depend on
 * it. */
HdrcastStatus hdrcast_renderer_new(HdrcastBackend backend, int threads, HdrcastRenderer** renderer);
void hdrcast_renderer_free(HdrcastRenderer* renderer);

/* Whether to dither when the target has fewer bits than the source. On at first. */
HdrcastStatus hdrcast_renderer_set_dither(HdrcastRenderer* renderer, int dither);

/* HDRCAST_CHROMA_RATE_AUTO at first. */
HdrcastStatus hdrcast_renderer_set_chroma_rate(HdrcastRenderer* renderer, HdrcastChromaRate rate);

/* The frames have one size and scan, and do not overlap. Each has the depth of its signal in the
 * plan, and an R'G'B' layout if that signal's matrix is 0. */
HdrcastStatus hdrcast_renderer_render(HdrcastRenderer* renderer, const HdrcastPlan* plan,
                                      const HdrcastFrame* source, const HdrcastFrame* target);
