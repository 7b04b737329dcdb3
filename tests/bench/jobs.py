"""What the benchmark times, and its targets."""

from dataclasses import dataclass, replace

from clips import UHD, Video
from peers import BT709_TO_PQ, HLG_TO_PQ, LUT3D, PQ_TO_HLG, PQ_TO_SDR, SDR_TO_PQ

SDR, BT709, PQ, HLG = "bt2020-10", "bt709", "bt2100-pq", "bt2100-hlg"


@dataclass(frozen=True)
class Job:
    """Frames through an element, or with none, a copy of them."""
    name: str
    element: str | None
    takes: str
    gives: str
    # One of these differs on every frame, so that tables are always rebuilt.
    message: str | None = None
    moving: str | None = None
    format: str = "I420_10LE"
    size: tuple = UHD
    threads: int = 1
    frames: int = 12  # In a round.
    content: str = "photographs"
    avx512: bool = True  # If the processor has it.

    def video(self, colorimetry):
        return Video(colorimetry, self.format, self.size, self.content)

    def but(self, how, **changes):
        return replace(self, name=f"{self.name}, {how}", **changes)


@dataclass(frozen=True)
class StreamJob:
    """25 Mb/s of 2160p HEVC through h265parse and an element."""
    name: str
    message: str | None = None


COPY = Job("frame copy", None, PQ, PQ)
POST = Job("slhdr-post to PQ", "slhdr-post", SDR, PQ, "sl-hdr1")
POST_709 = Job("slhdr-post from BT.709", "slhdr-post", BT709, PQ, "sl-hdr1-bt709")
VIVID = Job("vivid-adapt to PQ", "vivid-adapt display-peak=600", PQ, PQ, "hdr-vivid")
VIVID_SDR = replace(VIVID, name="vivid-adapt to SDR", gives=BT709)
ST2094_10 = Job("st2094-adapt to SDR, ST 2094-10", "st2094-adapt", PQ, BT709, "st2094-10")
HDR10PLUS = Job("st2094-adapt to SDR, HDR10+", "st2094-adapt", PQ, BT709, "hdr10plus")
PRE = Job("slhdr-pre", "slhdr-pre mastering-peak=1000", PQ, SDR, moving="saturation")
ANALYZE = Job("hdr-analyze", "hdr-analyze formats=hdr-vivid+st2094-10+hdr10plus vivid-mode=curve "
              "hdr10plus-profile=b", PQ, PQ)
TO_SDR = Job("hdr-convert to SDR", "hdr-convert", PQ, BT709)
TO_HLG = Job("hdr-convert, PQ to HLG", "hdr-convert", PQ, HLG)
ANNEX_D = POST_709.but("Annex D", message="sl-hdr1-annex-d")


def setting(job, words):
    return job.but(words, element=f"{job.element} {words}")


def off_air(job, peer):
    picture = {"content": "broadcast", "size": (1920, 1080)}
    return (job.but("off-air 1080p", frames=32, **picture),
            replace(peer, frames=32, swscale=None, **picture), None, None)


def in_noise(job, content, most):
    noisy = job.but(content, content=content, frames=4)
    return noisy, setting(noisy, "chroma-rate=pixel"), most


# A job, its peer, and how many times faster it must be with AVX2, and with AVX-512.
AGAINST_PEERS = [
    (VIVID, PQ_TO_SDR, 11, 15),
    (VIVID.but("from HLG", takes=HLG), PQ_TO_SDR, None, None),
    (VIVID_SDR, PQ_TO_SDR, 6.5, 9),
    (ST2094_10, PQ_TO_SDR, 6, 8.5),
    (HDR10PLUS, PQ_TO_SDR, 7.5, 10),
    (Job("hdr-auto to PQ, Dolby Vision profile 5", "hdr-auto", PQ, PQ, "dolby-vision-5"),
     PQ_TO_SDR, 2, 2),
    (TO_SDR, PQ_TO_SDR, 7.5, 10),
    (TO_HLG, PQ_TO_HLG, 3, 4),
    (Job("hdr-convert, HLG to PQ", "hdr-convert", HLG, PQ), HLG_TO_PQ, 3, 4),
    (Job("hdr-convert, 33-point lut", "hdr-convert lut={cube}", HLG, BT709), LUT3D, 10, 10),
    *((Job(f"hdr-convert, {name}", f"hdr-convert method={method}", takes, gives), peer, None, None)
      for name, method, takes, gives, peer in [
          ("BT.2446 A down", "bt2446a", HLG, BT709, PQ_TO_SDR),
          ("BT.2446 C down", "bt2446c", HLG, BT709, PQ_TO_SDR),
          ("BT.2446 A up", "bt2446a", BT709, PQ, BT709_TO_PQ),
          ("scene light to HLG", "scene-light", BT709, HLG, BT709_TO_PQ),
          ("scene light to PQ", "scene-light", BT709, PQ, BT709_TO_PQ)]),
    (PRE, PQ_TO_SDR, 8, 11),
    (PRE.but("from HLG", takes=HLG), PQ_TO_SDR, None, None),
    (PRE.but("Annex D", gives=BT709, frames=8), PQ_TO_SDR, 3, 4),
    (POST, SDR_TO_PQ, 4, 4),
    (setting(POST, "chroma-rate=site"), SDR_TO_PQ, 4.5, 4.5),
    (POST.but("k ≠ 0", message="sl-hdr1-k"), SDR_TO_PQ, 2.4, 2.4),
    (POST_709, BT709_TO_PQ, None, None),
    (setting(POST_709, "chroma-rate=site"), BT709_TO_PQ, 3, 3.5),
    (ANNEX_D, BT709_TO_PQ, 1, 1.4),
    (setting(POST, "backend=orc"), SDR_TO_PQ, 1.6, 1.6),
    (setting(VIVID, "backend=orc"), PQ_TO_SDR, 3.5, 3.5),
    off_air(POST_709, BT709_TO_PQ),
    off_air(ANNEX_D, BT709_TO_PQ),
    off_air(TO_SDR, PQ_TO_SDR),
]

# A job, another of ours, and how many times the other's time for a pixel it may take.
AGAINST_OURSELVES = [
    *(in_noise(job, "noise", 1.15) for job in (VIVID, TO_SDR, TO_HLG, PRE, ANNEX_D)),
    *(in_noise(job, "part noise", None) for job in (VIVID, TO_SDR)),
    (ANALYZE, COPY, 2),
    (ANALYZE.but("HLG", takes=HLG, gives=HLG), COPY, 2),
    (ANALYZE.but("exact=true", element=ANALYZE.element + " exact=true", frames=4), COPY, None),
    (Job("hdr-convert with nothing to do", "hdr-convert", PQ, PQ), COPY, None),
    *((job.but("P010_10LE", format="P010_10LE"), job, 1.15) for job in (POST, VIVID, PRE)),
    *((job.but("v210", format="v210"), job.but("I422_10LE", format="I422_10LE"), 1.3)
      for job in (POST, PRE)),
    (POST.but("4320p", size=(7680, 4320), frames=4), POST.but("1080p", size=(1920, 1080)), 1.2),
]

# A job, and how many times faster two threads must be than one, by the clock on the wall.
ON_TWO_THREADS = [(POST, 1.7), (VIVID_SDR, 1.7), (PRE, 1.7), (COPY, None)]

# What each may add to h265parse's time.
BESIDE_THE_PARSER = [(StreamJob("sei-parse"), 0.25), (StreamJob("sei-insert", "sl-hdr1"), 0.25)]

# On a picture so small that all of the time goes to metadata and tables. In milliseconds.
TABLES = [(job.but("tables", size=(32, 4), frames=100), 0.5)
          for job in (POST, POST_709, VIVID, VIVID_SDR, ST2094_10, HDR10PLUS)]

# How many times the median that the 99.9th percentile may take.
STEADINESS = [(job.but("99.9th percentile", frames=2000), 1.5) for job in (POST, VIVID)]
