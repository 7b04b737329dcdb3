# The arithmetic of the orc back end's passes. Orc has no table look-up, so those are in passes.cpp.
# No square root is taken of 0, which gives NaN on 64-bit NEON in Orc 0.4.33.

# TS 103 433-1 eq. 26 and 27, as plan::reconstruct() rounds them.
.function hdrcast_orc_inject
.dest 2 index int16_t
.source 2 y int16_t
.source 2 u int16_t
.source 2 v int16_t
.param 2 mu0
.param 2 mu1
.temp 4 a
.temp 4 b
.temp 2 t
mulswl a, u, mu0
mulswl b, v, mu1
addl a, a, b
addl a, a, 65536
shrsl a, a, 17
convssslw t, a
maxsw t, t, 0
addw t, t, y
minsw index, t, 1023

# Eq. 28, for one component.
.function hdrcast_orc_correct
.dest 4 d float
.source 2 chroma int16_t
.source 4 correction float
.temp 4 t
convswl t, chroma
convlf t, t
mulf d, t, correction

# Eq. 29 and 30.
.function hdrcast_orc_constant_luminance
.dest 4 s0 float
.dest 4 u float
.dest 4 v float
.floatparam 4 k0
.floatparam 4 k1
.floatparam 4 k2
.floatparam 4 tiny
.temp 4 t
.temp 4 a
mulf t, v, k0
mulf a, u, k1
addf t, t, a
mulf t, t, u
mulf a, v, k2
mulf a, a, v
addf t, t, a
subf a, 1.0, t
maxf a, a, tiny
sqrtf s0, a
maxf t, t, 1.0
sqrtf t, t
divf u, u, t
divf v, v, t

# One row of eq. 31, and eq. 32.
.function hdrcast_orc_rebuild
.dest 4 d float
.source 4 s0 float
.source 4 u float
.source 4 v float
.source 4 luminance float
.floatparam 4 ku
.floatparam 4 kv
.temp 4 a
.temp 4 b
mulf a, u, ku
mulf b, v, kv
addf a, a, b
addf a, a, s0
mulf a, a, luminance
maxf d, a, 0

.function hdrcast_orc_decode
.dest 4 d float
.source 2 y int16_t
.source 2 cb int16_t
.source 2 cr int16_t
.param 2 black
.floatparam 4 ky
.floatparam 4 kb
.floatparam 4 kr
.floatparam 4 low
.floatparam 4 high
.temp 2 above
.temp 4 sum
.temp 4 t
subw above, y, black
convswl t, above
convlf t, t
mulf sum, t, ky
convswl t, cb
convlf t, t
mulf t, t, kb
addf sum, sum, t
convswl t, cr
convlf t, t
mulf t, t, kr
addf sum, sum, t
maxf sum, sum, low
minf d, sum, high

.function hdrcast_orc_mix
.dest 4 d float
.source 4 r float
.source 4 g float
.source 4 b float
.floatparam 4 kr
.floatparam 4 kg
.floatparam 4 kb
.floatparam 4 offset
.floatparam 4 low
.floatparam 4 high
.temp 4 sum
.temp 4 t
mulf sum, r, kr
mulf t, g, kg
addf sum, sum, t
mulf t, b, kb
addf sum, sum, t
addf sum, sum, offset
maxf sum, sum, low
minf d, sum, high

.function hdrcast_orc_square
.dest 4 d float
.floatparam 4 top
.floatparam 4 gain
.temp 4 t
minf t, d, top
mulf t, t, t
mulf d, t, gain

# See plan::remainder_noise().
.function hdrcast_orc_without_noise
.dest 4 d float
.source 4 bound float
.floatparam 4 slope
.temp 4 t
andl t, d, 0x7fffffff
divf t, t, bound
mulf t, t, slope
subf t, t, slope
maxf t, t, 0
minf t, t, 1.0
mulf t, t, t
mulf d, d, t

# What compresses a colour into 0 to 1: taking away `lowest`, and then the gain.
.function hdrcast_orc_fit_gamut
.dest 4 lowest float
.dest 4 gain float
.source 4 r float
.source 4 g float
.source 4 b float
.source 4 grey float
.temp 4 low
.temp 4 high
.temp 4 t
minf low, r, g
minf low, low, b
minf low, low, 0
copyl lowest, low
subf t, grey, low
divf t, grey, t
maxf high, r, g
maxf high, high, b
subf high, high, low
maxf high, high, 1.0
divf high, 1.0, high
minf gain, t, high

.function hdrcast_orc_fit
.dest 4 d float
.source 4 lowest float
.source 4 gain float
.temp 4 t
subf t, d, lowest
mulf d, t, gain

# Conversion truncates, so the caller's offset makes the sum positive, and `undo` takes that back.
.function hdrcast_orc_encode
.dest 2 d int16_t
.source 4 r float
.source 4 g float
.source 4 b float
.floatparam 4 kr
.floatparam 4 kg
.floatparam 4 kb
.floatparam 4 offset
.param 2 undo
.temp 4 sum
.temp 4 t
.temp 2 code
mulf sum, r, kr
mulf t, g, kg
addf sum, sum, t
mulf t, b, kb
addf sum, sum, t
addf sum, sum, offset
convfl sum, sum
convssslw code, sum
subw d, code, undo

# One row of eq. C.8, on components limited to the peak.
.function hdrcast_orc_mix_below
.dest 4 d float
.source 4 r float
.source 4 g float
.source 4 b float
.floatparam 4 kr
.floatparam 4 kg
.floatparam 4 kb
.floatparam 4 peak
.temp 4 sum
.temp 4 t
minf t, r, peak
mulf sum, t, kr
minf t, g, peak
mulf t, t, kg
addf sum, sum, t
minf t, b, peak
mulf t, t, kb
addf d, sum, t

.function hdrcast_orc_root
.dest 4 d float
.floatparam 4 tiny
.floatparam 4 top
.floatparam 4 gain
.temp 4 t
maxf t, d, tiny
minf t, t, top
sqrtf t, t
mulf d, t, gain

# Eq. C.9 to C.11.
.function hdrcast_orc_correct_and_inject
.dest 4 y float
.dest 4 u float
.dest 4 v float
.source 4 gain float
.floatparam 4 lowest
.floatparam 4 highest
.floatparam 4 mu0
.floatparam 4 mu1
.temp 4 sum
.temp 4 t
mulf t, u, gain
maxf t, t, lowest
minf t, t, highest
copyl u, t
mulf sum, t, mu0
mulf t, v, gain
maxf t, t, lowest
minf t, t, highest
copyl v, t
mulf t, t, mu1
addf sum, sum, t
maxf sum, sum, 0
subf t, y, sum
maxf y, t, 0

# The root of a weighted sum of the light that three roots stand for.
.function hdrcast_orc_mix_light
.dest 4 d float
.source 4 r float
.source 4 g float
.source 4 b float
.floatparam 4 kr
.floatparam 4 kg
.floatparam 4 kb
.floatparam 4 tiny
.temp 4 sum
.temp 4 t
mulf t, r, r
mulf sum, t, kr
mulf t, g, g
mulf t, t, kg
addf sum, sum, t
mulf t, b, b
mulf t, t, kb
addf sum, sum, t
maxf sum, sum, tiny
minf sum, sum, 1.0
sqrtf d, sum

.function hdrcast_orc_maximum
.dest 4 d float
.source 4 r float
.source 4 g float
.source 4 b float
.temp 4 t
maxf t, r, g
maxf d, t, b

.function hdrcast_orc_divide
.dest 4 d float
.source 4 divisor float
.floatparam 4 least
.temp 4 t
maxf t, divisor, least
divf d, d, t

.function hdrcast_orc_multiply
.dest 4 r float
.dest 4 g float
.dest 4 b float
.source 4 gain float
mulf r, r, gain
mulf g, g, gain
mulf b, b, gain

.function hdrcast_orc_desaturate
.dest 4 r float
.dest 4 g float
.dest 4 b float
.source 4 saturation float
.floatparam 4 kr
.floatparam 4 kg
.floatparam 4 kb
.temp 4 grey
.temp 4 t
mulf grey, r, kr
mulf t, g, kg
addf grey, grey, t
mulf t, b, kb
addf grey, grey, t
subf t, 1.0, saturation
mulf grey, grey, t
mulf t, r, saturation
addf r, t, grey
mulf t, g, saturation
addf g, t, grey
mulf t, b, saturation
addf b, t, grey

.function hdrcast_orc_scale
.dest 4 d float
.floatparam 4 gain
.floatparam 4 offset
.floatparam 4 top
.temp 4 t
mulf t, d, gain
addf t, t, offset
maxf t, t, 0
minf d, t, top

# Adds a share of a positive R' - Y' to the luma that is to be taken away.
.function hdrcast_orc_darken_red
.dest 4 y float
.source 4 r float
.floatparam 4 share
.temp 4 t
subf t, r, y
maxf t, t, 0
mulf t, t, share
addf y, y, t

.function hdrcast_orc_replace_luma
.dest 4 d float
.source 4 before float
.source 4 gain float
.source 4 after float
.temp 4 t
subf t, d, before
mulf t, t, gain
addf t, t, after
maxf t, t, 0
minf d, t, 1.0

.function hdrcast_orc_find_sub_blacks
.dest 2 below int16_t
.source 2 y int16_t
.param 2 black
.param 2 shift
.temp 2 t
shlw t, y, 4
subw t, black, t
maxsw t, t, 0
shrsw below, t, shift

.function hdrcast_orc_lower_luma
.dest 2 d int16_t
.source 2 amount int16_t
.param 2 lowest
.param 2 highest
.temp 2 t
subw t, d, amount
maxsw t, t, lowest
minsw d, t, highest

.function hdrcast_orc_subtract
.dest 4 d float
.source 4 amount float
subf d, d, amount
