# The steps of site_steps.h, for the orc back end.

.function hdrcast_orc_read_luma
.dest 2 d int16_t
.source 2 s int16_t
.param 2 shift
.param 2 top
.temp 2 t
shruw t, s, shift
minuw d, t, top

.function hdrcast_orc_add_luma
.dest 2 sum int16_t
.source 2 s int16_t
.param 2 shift
.param 2 top
.param 2 weight
.temp 2 t
shruw t, s, shift
minuw t, t, top
mullw t, t, weight
addw sum, sum, t

# Each source is a pair of sums. This adds twice the first of `here`, and the second of both.
.function hdrcast_orc_find_means
.dest 2 mean int16_t
.source 4 here int16_t
.source 4 other int16_t
.temp 4 sum
.temp 4 t
andl sum, here, 65535
addl sum, sum, sum
shrul t, here, 16
addl sum, sum, t
shrul t, other, 16
addl sum, sum, t
addl sum, sum, 16
shrul sum, sum, 5
convlw mean, sum

# The strength is the weight at first.
.function hdrcast_orc_find_strengths
.dest 2 strength int16_t
.source 2 cb int16_t
.source 2 cr int16_t
.param 2 extra_bits
.param 2 strongest
.param 2 highest
.param 2 shift
.temp 2 a
.temp 2 b
absw a, cb
absw b, cr
maxsw a, a, b
shruw a, a, extra_bits
minsw a, a, strongest
mullw a, a, strength
minuw a, a, highest
shlw strength, a, shift

.function hdrcast_orc_round_sites
.dest 2 d int16_t
.source 2 s int16_t
.source 2 offsets int16_t
.param 2 bits
.param 2 middle
.param 2 lowest
.param 2 highest
.temp 2 t
addw t, s, offsets
shrsw t, t, bits
addw t, t, middle
maxsw t, t, lowest
minsw d, t, highest

.function hdrcast_orc_find_detail
.dest 2 excess int16_t
.source 2 even int16_t
.source 2 odd int16_t
.source 2 near_mean int16_t
.source 2 near_strength int16_t
.source 2 far_mean int16_t
.source 2 far_strength int16_t
.param 2 far_shift
.temp 2 high
.temp 2 low
.temp 2 a
.temp 2 b
.temp 2 near
maxsw high, even, odd
minsw low, even, odd
subw a, high, near_mean
subw b, near_mean, low
maxsw a, a, b
addw a, a, a
mulhuw near, a, near_strength
subw a, high, far_mean
subw b, far_mean, low
maxsw a, a, b
shlw a, a, far_shift
mulhuw a, a, far_strength
orw excess, near, a

.function hdrcast_orc_add_detail
.dest 2 excess int16_t
.source 2 luma int16_t
.source 2 mean int16_t
.source 2 strength int16_t
.param 2 shift
.temp 2 t
subw t, luma, mean
absw t, t
shlw t, t, shift
mulhuw t, t, strength
orw excess, excess, t

# From the first towards the second by so many eighths. Halves round up.
.function hdrcast_orc_towards
.dest 2 d int16_t
.source 2 from int16_t
.source 2 to int16_t
.param 2 eighths
.temp 2 t
.temp 4 wide
subw t, to, from
mulswl wide, t, eighths
addl wide, wide, 4
shrsl wide, wide, 3
convlw t, wide
addw d, from, t

.function hdrcast_orc_add_offsets
.dest 2 grey int16_t
.source 2 offset int16_t
.source 2 rounding int16_t
.param 2 lowest
.param 2 highest
.param 2 bits
.param 2 shift
.temp 2 low
.temp 2 t
minsw low, grey, lowest
addw t, grey, offset
maxsw t, t, low
minsw t, t, highest
addw t, t, rounding
shrsw t, t, bits
shlw grey, t, shift
