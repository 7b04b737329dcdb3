# Layouts and chroma filters, for the orc and highway back ends. reference_rows.cpp applies the same
# filters sample by sample.
#
# Every array must be aligned to its own element. Compiled programs need that of one array, and
# Orc's emulator crashes on any other.

# ---- From a frame to words of at least 10 bits

.function hdrcast_orc_unpack_8
.dest 2 d int16_t
.source 1 s void
.temp 2 t
convubw t, s
shlw d, t, 2

.function hdrcast_orc_unpack_high
.dest 2 d int16_t
.source 2 s void
shruw d, s, 6

.function hdrcast_orc_split
.dest 2 cb int16_t
.dest 2 cr int16_t
.source 4 s int16_t
splitlw cr, cb, s

# ---- From words to a kernel's input, as row_steps.h describes

.function hdrcast_orc_expand_luma
.dest 2 d int16_t
.source 2 s int16_t
.param 2 black
.param 2 span
.param 2 excess
.temp 2 y
.temp 2 t
subusw y, s, black
minuw y, y, span
shlw t, y, 6
mulhuw t, t, excess
addw t, t, 128
shruw t, t, 8
addw d, y, t

.function hdrcast_orc_centre_chroma
.dest 2 d int16_t
.source 2 s int16_t
.param 2 excess
.temp 2 code
.temp 2 t
minuw code, s, 1023
subw t, code, 512
shlw t, t, 6
mulhsw t, t, excess
addw t, t, 64
shrsw t, t, 7
addw code, code, t
maxsw code, code, 0
minsw code, code, 1023
subw d, code, 512

.function hdrcast_orc_to_floats
.dest 4 d float
.source 2 s int16_t
.param 2 bias
.param 2 top
.floatparam 4 zero
.floatparam 4 unit
.temp 2 word
.temp 4 t
addw word, s, bias
minuw word, word, top
convuwl t, word
convlf t, t
subf t, t, zero
mulf d, t, unit

# ---- Chroma up

.function hdrcast_orc_blend_rows
.dest 2 d int16_t
.source 2 near int16_t
.source 2 far int16_t
.param 2 near_weight
.param 2 far_weight
.temp 2 a
.temp 2 b
mullw a, near, near_weight
mullw b, far, far_weight
addw d, a, b

.function hdrcast_orc_widen_cosited
.dest 4 d int16_t
.source 2 here int16_t
.source 2 next int16_t
.temp 2 odd
addw odd, here, next
addw odd, odd, 1
shrsw odd, odd, 1
mergewl d, here, odd

.function hdrcast_orc_widen_row
.dest 4 d int16_t
.source 2 last int16_t
.source 2 here int16_t
.source 2 next int16_t
.param 2 before
.param 2 after
.temp 2 even
.temp 2 odd
subw even, last, here
mullw even, even, before
addw even, even, 2
shrsw even, even, 2
addw even, even, here
subw odd, next, here
mullw odd, odd, after
addw odd, odd, 2
shrsw odd, odd, 2
addw odd, odd, here
mergewl d, even, odd

# ---- Chroma down

# Each source is a pair of samples. This adds twice the first of `here`, and the second of both.
.function hdrcast_orc_narrow_row
.dest 2 d int16_t
.source 4 here int16_t
.source 4 other int16_t
.temp 4 pairs
.temp 4 moved
x2 addw pairs, here, other
shll moved, here, 17
addl pairs, pairs, moved
convhlw d, pairs

.function hdrcast_orc_weigh_rows
.dest 2 d int16_t
.source 2 a int16_t
.source 2 b int16_t
.source 2 c int16_t
.param 2 a_weight
.param 2 b_weight
.param 2 c_weight
.temp 4 sum
.temp 4 t
mulswl sum, a, a_weight
mulswl t, b, b_weight
addl sum, sum, t
mulswl t, c, c_weight
addl sum, sum, t
shrsl sum, sum, 3
convlw d, sum

# The mean is found with no sum that could overflow.
.function hdrcast_orc_round_mean
.dest 2 d int16_t
.source 2 upper int16_t
.source 2 lower int16_t
.param 2 half
.param 2 bits
.param 2 centre
.param 2 lowest
.param 2 highest
.temp 2 t
.temp 2 either
andw t, upper, lower
xorw either, upper, lower
shrsw either, either, 1
addw t, t, either
addssw t, t, half
shrsw t, t, bits
addw t, t, centre
maxsw t, t, lowest
minsw d, t, highest

# ---- Floats

.function hdrcast_orc_mix_rows
.dest 4 d float
.source 4 a float
.source 4 b float
.source 4 c float
.floatparam 4 a_weight
.floatparam 4 b_weight
.floatparam 4 c_weight
.temp 4 sum
.temp 4 t
mulf sum, a, a_weight
mulf t, b, b_weight
addf sum, sum, t
mulf t, c, c_weight
addf d, sum, t

.function hdrcast_orc_to_codes
.dest 2 d int16_t
.source 4 s float
.source 4 offsets float
.floatparam 4 span
.param 4 lowest
.param 4 highest
.temp 4 t
mulf t, s, span
addf t, t, offsets
convfl t, t
maxsl t, t, lowest
minsl t, t, highest
convlw d, t

# ---- From codes to a frame

.function hdrcast_orc_pack_8
.dest 1 d void
.source 2 s int16_t
convsuswb d, s

.function hdrcast_orc_pack_tens
.dest 4 d void
.source 2 low int16_t
.source 2 middle int16_t
.source 2 high int16_t
.temp 4 t
.temp 4 u
convuwl t, high
orl t, t, 3072
shll t, t, 10
convuwl u, middle
orl t, t, u
shll t, t, 10
convuwl u, low
orl d, t, u

.function hdrcast_orc_unpack_tens
.dest 2 low int16_t
.dest 2 middle int16_t
.dest 2 high int16_t
.source 4 s void
.temp 4 t
andl t, s, 1023
convlw low, t
shrul t, s, 10
andl t, t, 1023
convlw middle, t
shrul t, s, 20
andl t, t, 1023
convlw high, t

.function hdrcast_orc_shift_high
.dest 2 d int16_t
shlw d, d, 6

.function hdrcast_orc_merge
.dest 4 d int16_t
.source 2 cb int16_t
.source 2 cr int16_t
mergewl d, cb, cr
