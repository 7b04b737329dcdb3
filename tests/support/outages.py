"""A transport stream whose every picture is known, and losses in it."""

import functools

import multiplexes as mx
from tools import ffmpeg

LOST = range(30, 57)


@functools.cache
def flashing_clip(make):
    """96 grey PQ pictures at 25 Hz, in groups of 12 with no B pictures. A spot has the luma 800 in
    frame 58, and 700 in frame 80."""
    path = make.path("ts")
    spot = "if(eq(N,58),800,if(eq(N,80),700,300))"
    ffmpeg("-f", "lavfi", "-i", "nullsrc=size=128x72:rate=25,format=yuv420p10le,"
           f"geq=lum='if(lt(X,16)*lt(Y,16),{spot},300)':cb=512:cr=512", "-frames:v", 96,
           "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", "smpte2084",
           "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
           "log-level=none:lossless=1:keyint=12:min-keyint=12:bframes=0:scenecut=0:open-gop=0",
           path)
    return path


def with_loss(make, path, lost):
    """As behind a remultiplexer. The pictures go by their numbers in decoding order."""
    return mx.saved(make, mx.without_pictures(mx.packets_of(path), lost))
