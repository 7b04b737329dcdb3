#!/usr/bin/python3
"""Times director mode's preview in headless Chromium, at 960x540.

A move counts from the slider's input event until the browser has drawn the frame that holds the new
picture. Usage: preview.py HDRCAST [CLIP]. Without a clip it makes one of 1080p. It fails if the
95th percentile is over 100 ms. A move with no legal curve has no picture, and is left out.
"""

import statistics
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from grading import Grading, start_chromium  # noqa: E402
from tools import hevc_clip  # noqa: E402

LIMIT_MS = 100
MOVES = 100

MEASURE = """
const [target, moves, done] = arguments;
const byId = (id) => document.getElementById(id);
const nextFrame = () => new Promise(requestAnimationFrame);
const idle = async () => {
  do await nextFrame();
  while (document.body.dataset.busy !== 'false' || byId('scenes').ariaBusy !== 'false');
};
const painted = () => new Promise((resolve) => {
  const observer = new MutationObserver((changes) => {
    const isNew = changes.some(({target}) => target.id === 'adapted');
    if (!isNew && document.body.dataset.busy !== 'false') return;
    observer.disconnect();
    resolve(isNew);
  });
  observer.observe(document.body, {subtree: true, attributeFilter: ['data-payload', 'data-busy']});
});
const move = (slider, value) => {
  slider.value = value;
  slider.dispatchEvent(new Event('input', {bubbles: true}));
};
(async () => {
  await idle();
  byId(`target-${target}`).click();
  const sliders = document.querySelectorAll('#controls [type=range]');
  const times = [];
  for (let i = 0; i < moves; ++i) {
    await idle();
    const slider = sliders[i % sliders.length];
    const shown = painted();
    const start = performance.now();
    move(slider, Math.sin(i + 1));
    const hasCurve = await shown;
    await nextFrame();
    await new Promise((resolve) => setTimeout(resolve));
    if (hasCurve) times.push(performance.now() - start);
    move(slider, 0);
  }
  await idle();
  done([byId('adapted').width, byId('adapted').height, times]);
})();
"""


def main(program, clip=None):
    worst = 0
    with tempfile.TemporaryDirectory() as folder:
        clip = clip or hevc_clip(Path(folder) / "clip.hevc", frames=4, size="1920x1080")
        with (Grading(program, clip, "--grades", Path(folder) / "grades.json") as server,
              start_chromium() as browser):
            browser.set_script_timeout(300)
            browser.get(server.url)
            for target in ("hdr", "sdr"):
                width, height, times = browser.execute_async_script(MEASURE, target, MOVES)
                high = statistics.quantiles(times, n=20)[-1]
                worst = max(worst, high)
                print(f"grade preview, {target.upper()} set, {width}x{height}, {len(times)} moves: "
                      f"median {statistics.median(times):.0f} ms, 95th percentile {high:.0f} ms, "
                      f"longest {max(times):.0f} ms")
    return worst > LIMIT_MS


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
