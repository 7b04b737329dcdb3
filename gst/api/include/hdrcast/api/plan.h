/* What is to be done to one picture, in the forms that GPUs and display hardware take.
 *
 * A pixel's "components" are Y', Cb and Cr, or R', G' and B', or I, Ct and Cp, without their
 * quantisation: from 0 to 1, and chroma from -0.5 to 0.5. Its "signals" are what the transfer
 * function acts on: R', G' and B', or for ICtCp, L', M' and S'. */
#ifndef HDRCAST_HDRCAST_H
#error "Include <hdrcast/hdrcast.h> instead."
#endif

void hdrcast_plan_free(HdrcastPlan* plan);

/* Plans with one id have the same tables, so they need no second upload. It is never 0. */
uint64_t hdrcast_plan_get_id(const HdrcastPlan* plan);
/* The format that is applied. Without one, the picture's own "sdr", "pq", "hlg" or "linear". */
const char* hdrcast_plan_get_process(const HdrcastPlan* plan);
/* NULL, or why some of the metadata could not be used. The plan is sound all the same. */
const char* hdrcast_plan_get_fault(const HdrcastPlan* plan);

/* From the picture's components at column x and row y to the display's, in double precision. This
 * is the reference that every other form is tested against. */
HdrcastStatus hdrcast_plan_map_pixel(const HdrcastPlan* plan, int x, int y, const double input[3],
                                     double output[3]);

/* The tone curve: the display's signal for each of `count` greys, evenly spaced from the picture's
 * signal 0 to 1. `count` is from 2 to 65 536. */
HdrcastStatus hdrcast_plan_get_curve(const HdrcastPlan* plan, size_t count, float* curve);

/* The whole plan as a 3D table with 2 to 65 nodes a side. It fills 3 × size³ words: the display's
 * three codes at each node. The picture's first component changes fastest. Codes on both sides
 * have 16 bits, in their signal's own range, and each axis runs from code 0 to 65 535.
 *
 * Where ST 2094-10 treats areas differently, this and the curve are for the picture's centre. */
HdrcastStatus hdrcast_plan_get_lut3d(const HdrcastPlan* plan, size_t size, uint16_t* lut);

#define HDRCAST_RECONSTRUCTION_SIZE 1024
#define HDRCAST_TONE_SIZE 1025

typedef enum HDRCAST_ANY_INT {
  HDRCAST_LAW_POWER = 0,
  HDRCAST_LAW_PQ = 1,
  HDRCAST_LAW_HLG = 2
} HdrcastLaw;

/* One end of a plan. Matrices are given row by row. */
typedef struct {
  int32_t black;     /* The first component is (code - black) / luma_span, as are G' and B'. */
  int32_t luma_span; /* Chroma is (code - 2^(depth - 1)) / chroma_span. */
  int32_t chroma_span;
  float components[9]; /* Input: from components to signals. Output: the other way. */
  HdrcastLaw law;
  float white; /* cd/m² at signal 1. */
  /* POWER: signal = toe_slope × light below toe_end, else (1 + offset) × light^(1 / gamma) -
   * offset. HLG: gamma is the system gamma, and offset is the black lift β. */
  float gamma;
  float offset;
  float toe_slope;
  float toe_end;
  float luminance[3]; /* The weights of its three lights. */
  float primaries[9]; /* Input: from its light to the working primaries. Output: the other way. */
} HdrcastEnd;

typedef enum HDRCAST_ANY_INT {
  HDRCAST_GAMUT_CLIP = 0,
  HDRCAST_GAMUT_COMPRESS_EARLY = 1, /* Towards grey, before the tone curve. */
  HDRCAST_GAMUT_COMPRESS_LATE = 2   /* Likewise, in the output's primaries. */
} HdrcastGamutFit;

/* TS 103 433-1 7.2.4, on full-range codes of 10 bits. */
typedef struct {
  const float* table;   /* HDRCAST_RECONSTRUCTION_SIZE pairs of lutMapY and lutCC, or NULL. */
  float matrix[4];      /* m0 to m3 */
  int32_t injection[2]; /* μ0 and μ1, in units of 2^-14. */
  float k[3];
  float gamma;
  float peak;
} HdrcastReconstruction;

/* A pixel goes through input.components and the input's law, or else the reconstruction; through
 * input.primaries, the tone curve and output.primaries; and through the output's law and
 * components. The tone curve is a gain on all three lights, and its saturation scales their PQ
 * signals about BT.2020's luma. */
typedef struct {
  int keeps_signals; /* If 1, only the two matrices named `components` are to be applied. */
  HdrcastEnd input;
  float highest_signal;                 /* Input signals are limited to this. */
  HdrcastReconstruction reconstruction; /* If it has a table, it replaces the input's law. */
  HdrcastGamutFit gamut_fit;
  /* NULL, or HDRCAST_TONE_SIZE pairs, evenly spaced over the PQ signal of the pixel's largest
   * light: what that becomes, as the square root of light / 10 000 cd/m², and a gain on saturation.
   */
  const float* tone;
  HdrcastEnd output;
} HdrcastTables;

/* The plan as exact tables and constants, for hardware with such stages. Its pointers last as long
 * as the plan. They describe output from black to white, without the sub-blacks and super-whites of
 * narrow range.
 *
 * HDRCAST_UNSUPPORTED: ST 2094-10 and SL-HDR1's gamut mapping have no such form. Use a shader, the
 * 3D table or a renderer. */
HdrcastStatus hdrcast_plan_get_tables(const HdrcastPlan* plan, HdrcastTables* tables);
