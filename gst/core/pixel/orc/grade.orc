# The arithmetic of plan::Look. Its powers are look-ups, in grade.cpp.

# From light to a share of the peak: the trimmed curve, and its toe.
.function hdrcast_orc_grade_curve
.dest 4 d float
.floatparam 4 c1
.floatparam 4 c2
.floatparam 4 c3
.floatparam 4 toe_end
.floatparam 4 toe_rate
.floatparam 4 tiny
.temp 4 u
.temp 4 t
mulf u, d, c2
addf u, u, c1
mulf t, d, c3
addf t, t, 1.0
divf u, u, t
mulf t, u, toe_rate
addf t, t, 0.75
maxf t, t, 0
minf t, t, 1.0
mulf t, t, t
mulf t, t, t
mulf t, t, toe_end
maxf u, u, t
maxf u, u, tiny
minf d, u, 1.0

.function hdrcast_orc_grade_at_least
.dest 4 d float
.source 4 s float
.floatparam 4 lowest
maxf d, s, lowest

.function hdrcast_orc_grade_ratio
.dest 4 d float
.source 4 component float
.source 4 luminance float
.floatparam 4 lowest
.temp 4 t
divf t, component, luminance
maxf d, t, lowest

.function hdrcast_orc_grade_scale
.dest 4 d float
.source 4 gain float
mulf d, d, gain

# From a share of the peak back to light.
.function hdrcast_orc_grade_light
.dest 4 d float
.floatparam 4 peak
.temp 4 t
minf t, d, 1.0
mulf d, t, peak
