"""Small programmes with all that a file can have, and what a player makes of a file."""

from dataclasses import dataclass

import numpy as np

from tools import ffmpeg, ffprobe, hevc_clip

SECONDS, RATE, SAMPLE_RATE = 2, 25, 48000
# Silence but for a tone from 1.2 s to 1.4 s, whose start shows the sync.
TONE = f"aevalsrc='between(t,1.2,1.4)*cos(2*PI*500*t)/2':d={SECONDS}:s={SAMPLE_RATE}:c=stereo"
SUBTITLES = "1\n00:00:01,200 --> 00:00:01,600\nHällo\n"
CHAPTERS = (";FFMETADATA1\ntitle=A film\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=10\ntitle=One\n"
            "[CHAPTER]\nTIMEBASE=1/10\nSTART=10\nEND=20\ntitle=Two\n")


def ingredients(folder):
    hevc_clip(folder / "video.mp4", frames=SECONDS * RATE, size="96x64",
              x265="open-gop=0:keyint=25:min-keyint=25:scenecut=0")
    (folder / "words.srt").write_text(SUBTITLES)
    (folder / "chapters.txt").write_text(CHAPTERS)
    return folder


def programme(folder, path, sounds=("aac",), subtitles=None, options=()):
    """Of the ingredients in the folder. Of two sound tracks, the second is the default."""
    words = ["-i", folder / "video.mp4", "-f", "lavfi", "-i", TONE, "-i", folder / "words.srt",
             "-i", folder / "chapters.txt", "-map_metadata", 3, "-map", 0, "-c:v", "copy"]
    for index, codec in enumerate(sounds):
        words += ["-map", 1, f"-c:a:{index}", codec, f"-metadata:s:a:{index}",
                  "language=" + ("ger", "fin")[index], f"-disposition:a:{index}",
                  "default" if index == len(sounds) - 1 else "visual_impaired"]
    if subtitles:
        words += ["-map", 2, "-c:s", subtitles, "-metadata:s:s", "language=spa"]
    ffmpeg(*words, "-strict", -2, *options, path)
    return path


@dataclass
class Sound:
    codec: str
    language: str
    flags: set
    start: float
    tone: float
    end: float


def sound_in(path, index=0):
    raw = path.with_name(f"{path.name}.{index}.raw")
    ffmpeg("-i", path, "-map", f"0:a:{index}", "-ac", 1, "-ar", SAMPLE_RATE, "-f", "f32le", raw)
    return np.fromfile(raw, np.float32)


def tones_in(samples):
    """When each starts, in seconds from the first sample."""
    loud = np.flatnonzero(np.abs(samples) > 0.25)
    return list(loud[np.diff(loud, prepend=-SAMPLE_RATE) > SAMPLE_RATE // 10] / SAMPLE_RATE)


class Played:
    """By ffprobe and by decoding. Times count from the last picture, which no container hides."""

    def __init__(self, path):
        found = ffprobe(path, "-show_streams", "-show_chapters", "-show_format", "-show_frames")

        def of_kind(kind):
            return [stream for stream in found["streams"] if stream["codec_type"] == kind]

        def times(stream):
            return [float(frame["pts_time"]) for frame in found["frames"]
                    if frame.get("stream_index") == stream["index"] and "pts_time" in frame]

        self.video = of_kind("video")[0]
        zero = times(self.video)[-1]
        self.pictures = [time - zero for time in times(self.video)]
        self.sounds = []
        for index, stream in enumerate(of_kind("audio")):
            samples, start = sound_in(path, index), times(stream)[0] - zero
            self.sounds.append(Sound(
                stream["codec_name"], stream.get("tags", {}).get("language"),
                {flag for flag, is_set in stream["disposition"].items() if is_set}
                - {"descriptions"},  # FFmpeg's second word for visual_impaired.
                start, start + tones_in(samples)[0], start + len(samples) / SAMPLE_RATE))
        self.subtitles = [
            (stream["tags"]["language"], float(packet["pts_time"]) - zero,
             ffmpeg("-i", path, "-map", f"0:{stream['index']}", "-f", "webvtt", "-").split()[-1])
            for stream in of_kind("subtitle")
            for packet in ffprobe(path, "-select_streams", stream["index"], "-show_packets")[
                "packets"] if int(packet["size"]) > 2]
        self.chapters = {chapter["tags"]["title"]: float(chapter["start_time"]) - zero
                         for chapter in found["chapters"]}
        self.title = found["format"].get("tags", {}).get("title")
        self.rotation = sum(data.get("rotation", 0)
                            for data in self.video.get("side_data_list", []))
