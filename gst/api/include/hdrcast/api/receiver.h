/* Follows a stream picture by picture, and says how each is to be shown on one display. */
#ifndef HDRCAST_HDRCAST_H
#error "Include <hdrcast/hdrcast.h> instead."
#endif

/* How codes stand for light. The first three are code points of ITU-T H.273, as in the VUI.
 * Unspecified ones (2) are taken from the others: SDR is then BT.709, and HDR is BT.2020. */
typedef struct {
  int primaries;  /* 1 BT.709, 5 or 6 BT.601, 9 BT.2020, 12 P3 with D65. */
  int transfer;   /* 16 PQ, 18 HLG, 8 linear. SDR: 1, 6, 14 or 15, or 4 gamma 2.2, or 13 sRGB. */
  int matrix;     /* 0 R'G'B', 1 BT.709, 5 or 6 BT.601, 9 BT.2020, 14 ICtCp. */
  int full_range; /* 0 or 1. */
  int depth;      /* 8, 10, 12 or 16 bits. */
} HdrcastSignal;

/* A luminance of 0 stands for its default. */
typedef struct {
  HdrcastSignal signal;   /* What it is to be sent. HDR must have BT.2020 primaries. */
  double peak;            /* From 100 to 10 000; by default 1000. Ignored for SDR. */
  double black;           /* Up to 10. Ignored for SDR. */
  double reference_white; /* What SDR white stands for: from 50 to 1000; by default 203. */
  double graphics_level;  /* Of menus that were blended in, which HDR Vivid's curve then spares. */
} HdrcastDisplay;

typedef struct {
  HdrcastSignal signal;
  int width; /* Of the whole frame, up to 32 768 a side. */
  int height;
  HdrcastStaticMetadata stated;          /* Of its sequence. All zeros if there is none. */
  const HdrcastMessage* const* messages; /* Those that came with this very picture. */
  size_t message_count;                  /* Up to 256. */
  int64_t elapsed;                       /* Nanoseconds since the picture before. */
} HdrcastPicture;

typedef struct HdrcastReceiver HdrcastReceiver;
typedef struct HdrcastPlan HdrcastPlan;

HdrcastStatus hdrcast_receiver_new(const HdrcastDisplay* display, HdrcastReceiver** receiver);
void hdrcast_receiver_free(HdrcastReceiver* receiver);

/* These act from the next picture on. */
HdrcastStatus hdrcast_receiver_set_display(HdrcastReceiver* receiver,
                                           const HdrcastDisplay* display);
/* The order of formats where a picture has several, as in hdr-auto's property `prefer`. */
HdrcastStatus hdrcast_receiver_set_preference(HdrcastReceiver* receiver, const char* formats);
/* Whether SL-HDR1 and HDR Vivid may fill a display that is brighter than the master, as by
 * hdr-auto's `expand`. Off at first. */
HdrcastStatus hdrcast_receiver_set_expand(HdrcastReceiver* receiver, int expand);

/* Takes every picture in display order, also one that will not be shown, as later ones may rely on
 * its messages. Tables are built only if they differ from those of the picture before. */
HdrcastStatus hdrcast_receiver_next(HdrcastReceiver* receiver, const HdrcastPicture* picture,
                                    HdrcastPlan** plan);

/* Forgets earlier messages. Call it after a seek or a change of channel, and before the first
 * picture of each coded video sequence. A new size, transfer or primaries does the same. */
void hdrcast_receiver_reset(HdrcastReceiver* receiver);
