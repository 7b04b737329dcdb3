"""Fails unless all that the tests run is GStreamer 1.28. The argument is the build folder."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def version_of_library(program):
    """The library of 1.28.1 is libgstreamer-1.0.so.0.2801.0."""
    library = re.search(r"libgstreamer-1\.0\.so\.0 => (\S+)", output_of("ldd", program))[1]
    return "1.{}.{}".format(*divmod(int(Path(library).resolve().name.split(".")[-2]), 100))


def main(build):
    Gst.init([])
    versions = {"Python's gi": Gst.version_string().split()[1],
                "gst-launch-1.0": output_of("gst-launch-1.0", "--gst-version").split()[-1]}
    for program in (os.environ["GST_PLUGIN_SCANNER"], build / "ext/cli/hdrcast",
                    build / "tests/elements_test", build / "tests/pipelines_test"):
        versions[Path(program).name] = version_of_library(program)
    for plugin in Gst.Registry.get().get_plugin_list():
        borrowed = Path(plugin.get_filename() or "").is_relative_to(build / "borrowed")
        if not borrowed and "hdrcast" not in plugin.get_name():
            versions[f"plugin {plugin.get_name()}"] = plugin.get_version()

    faults = [f"{name} is {version}" for name, version in versions.items()
              if not version.startswith("1.28.")]
    faults += [f"{name} is there, and need not be skipped"
               for name in os.environ["HDRCAST_LACKING"].split() if Gst.ElementFactory.find(name)]
    tests = json.loads((build / "meson-info/intro-tests.json").read_text())
    python, = (test["cmd"][0] for test in tests if test["name"] == "python")
    if python != sys.executable:
        faults.append(f"the tests would use {python}, not {sys.executable}")
    if faults:
        sys.exit("\n".join(faults))
    print(f"==> Python, the tools, the tests and the plugins all use {Gst.version_string()}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
