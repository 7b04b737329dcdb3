"""FFmpeg's filters that do the nearest jobs to ours."""

import re
import statistics
import subprocess
from dataclasses import dataclass

from clips import UHD, Video

WARMING = 2


@dataclass(frozen=True)
class Peer:
    name: str
    takes: str
    filter: str
    swscale: str | None = None  # The options for the same job with the scale filter of FFmpeg 8.
    frames: int = 12  # In a round.
    size: tuple = UHD
    content: str = "photographs"

    def measure(self, clips):
        """The median of the milliseconds that a frame spends in the filter, on one thread."""
        return statistics.median(self.times("ffmpeg", clips, self.filter, self.frames))

    def measure_swscale(self, ffmpeg, clips, frames):
        """Each frame's milliseconds. It takes seconds to set up, which they leave out."""
        return self.times(ffmpeg, clips, f"scale={self.swscale}:threads=1", frames)

    def times(self, ffmpeg, clips, filters, frames):
        video = Video(self.takes, size=self.size, content=self.content)
        primaries, matrix = ("bt709", "bt709") if self.takes == "bt709" else ("bt2020", "bt2020nc")
        graph = (f"setparams=range=tv:color_primaries={primaries}:colorspace={matrix}"
                 f":color_trc={video.transfer},bench=start,{clips.filled(filters)},"
                 "format=yuv420p10le,bench=stop")
        words = [ffmpeg, "-nostdin", "-nostats", "-threads", 1, "-filter_threads", 1,
                 "-stream_loop", -1, *clips.input_options(video), "-vf", graph,
                 "-frames:v", WARMING + frames, "-f", "null", "-"]
        log = subprocess.run(map(str, words), check=True, capture_output=True, text=True).stderr
        return [1000 * float(found) for found in re.findall(r"\] t:([\d.]+) avg:", log)][WARMING:]


SDR_TO_PQ = Peer("zscale", "bt2020-10", "zscale=t=smpte2084:npl=203", "out_transfer=smpte2084")
BT709_TO_PQ = Peer("zscale with gamut", "bt709", "zscale=t=smpte2084:npl=203:p=bt2020:m=bt2020nc",
                   "out_transfer=smpte2084:out_primaries=bt2020:out_color_matrix=bt2020nc")
PQ_TO_HLG = Peer("zscale to HLG", "bt2100-pq", "zscale=t=arib-std-b67:npl=1000",
                 "out_transfer=arib-std-b67")
HLG_TO_PQ = Peer("zscale from HLG", "bt2100-hlg", "zscale=t=smpte2084:npl=1000",
                 "out_transfer=smpte2084")
PQ_TO_SDR = Peer("zscale + tonemap", "bt2100-pq",
                 "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,"
                 "tonemap=hable:desat=0:peak=10,zscale=t=bt709:m=bt709:r=tv",
                 "out_transfer=bt709:out_primaries=bt709:out_color_matrix=bt709:intent=perceptual",
                 frames=8)
LUT3D = Peer("lut3d + zscale", "bt2100-hlg",
             "zscale,format=gbrp10le,lut3d={cube}:interp=tetrahedral,zscale=m=709:r=tv", frames=6)
