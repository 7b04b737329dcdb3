/* One message of dynamic metadata, and its fields. */
#ifndef HDRCAST_HDRCAST_H
#error "Include <hdrcast/hdrcast.h> instead."
#endif

/* As coded in the mastering display and content light level SEI (H.265 D.3.28 and D.3.35). */
typedef struct {
  uint16_t primaries[3][2]; /* x and y of green, blue and red, in units of 0.00002. */
  uint16_t white_point[2];
  uint32_t max_luminance; /* In units of 0.0001 cd/m². 0 if there is no mastering display. */
  uint32_t min_luminance;
  uint16_t max_cll; /* 0 if unknown. */
  uint16_t max_fall;
} HdrcastStaticMetadata;

typedef struct HdrcastMessage HdrcastMessage;

/* Reads an ITU-T T.35 payload, from its country code on and without emulation prevention.
 * A Dolby Vision RPU may also come as its H.265 NAL unit, from the header 7C 01 on.
 * `stated` is that of the same sequence, or NULL: the syntax of SL-HDR can depend on it.
 *
 * HDRCAST_NOT_FOUND: the payload is something else, such as captions.
 * HDRCAST_BAD_DATA: it is cut, corrupt or longer than 16 384 bytes. Go on without it. */
HdrcastStatus hdrcast_message_read(const uint8_t* payload, size_t size,
                                   const HdrcastStaticMetadata* stated, HdrcastMessage** message);
void hdrcast_message_free(HdrcastMessage* message);

/* The name of its format, such as "sl-hdr1" or "hdr-vivid". */
const char* hdrcast_message_get_format(const HdrcastMessage* message);
/* `size` may be NULL. */
const uint8_t* hdrcast_message_get_payload(const HdrcastMessage* message, size_t* size);

/* A coded integer under its standard's name. Inside lists, the name ends in their indices, as in
 * "base_param_m_p[0]". */
typedef struct {
  const char* name;
  int64_t value;
} HdrcastField;

/* All that were sent, in the order of the bitstream. HDR Vivid's versions 2 to 4 have none. */
const HdrcastField* hdrcast_message_get_fields(const HdrcastMessage* message, size_t* count);
/* HDRCAST_NOT_FOUND if no field of this name was sent. */
HdrcastStatus hdrcast_message_find_field(const HdrcastMessage* message, const char* name,
                                         int64_t* value);
