"""FFmpeg's filters that do the nearest jobs to ours."""

import re
import statistics
import subprocess
from dataclasses import dataclass

from clips import Video

WARMING = 2


@dataclass(frozen=True)
class Peer:
    name: str
    takes: str
    filter: str
    frames: int = 12  # In a round.

    def measure(self, clips):
        """The median of the milliseconds that a frame spends in the filter, on one thread."""
        video = Video(self.takes)
        primaries, matrix = ("bt709", "bt709") if self.takes == "bt709" else ("bt2020", "bt2020nc")
        graph = (f"setparams=range=tv:color_primaries={primaries}:colorspace={matrix}"
                 f":color_trc={video.transfer},bench=start,{clips.filled(self.filter)},"
                 "format=yuv420p10le,bench=stop")
        words = ["ffmpeg", "-nostdin", "-nostats", "-threads", 1, "-filter_threads", 1,
                 "-stream_loop", -1, *clips.input_options(video), "-vf", graph,
                 "-frames:v", WARMING + self.frames, "-f", "null", "-"]
        log = subprocess.run(map(str, words), check=True, capture_output=True, text=True).stderr
        seconds = [float(found) for found in re.findall(r"\] t:([\d.]+) avg:", log)]
        return 1000 * statistics.median(seconds[WARMING:])


SDR_TO_PQ = Peer("zscale", "bt2020-10", "zscale=t=smpte2084:npl=203")
BT709_TO_PQ = Peer("zscale with gamut", "bt709", "zscale=t=smpte2084:npl=203:p=bt2020:m=bt2020nc")
PQ_TO_HLG = Peer("zscale to HLG", "bt2100-pq", "zscale=t=arib-std-b67:npl=1000")
HLG_TO_PQ = Peer("zscale from HLG", "bt2100-hlg", "zscale=t=smpte2084:npl=1000")
PQ_TO_SDR = Peer("zscale + tonemap", "bt2100-pq",
                 "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,"
                 "tonemap=hable:desat=0:peak=10,zscale=t=bt709:m=bt709:r=tv", frames=8)
LUT3D = Peer("lut3d + zscale", "bt2100-hlg",
             "zscale,format=gbrp10le,lut3d={cube}:interp=tetrahedral,zscale=m=709:r=tv", frames=6)
