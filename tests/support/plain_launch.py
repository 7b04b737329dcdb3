"""Runs a launch line that may fail, with the messages and exit codes of gst-launch-1.0.

In 1.22 that program never ends if an error comes before its main loop has started.
"""

import sys

from playback import Gst

FAILED, NOT_STARTED = 1, 255


def tell(message):
    is_error = message.type == Gst.MessageType.ERROR
    fault, details = message.parse_error() if is_error else message.parse_warning()
    print("ERROR" if is_error else "WARNING", fault.message, details, sep=": ", file=sys.stderr)


def play(pipeline):
    bus, faults = pipeline.get_bus(), Gst.MessageType.ERROR | Gst.MessageType.WARNING
    code = None
    if pipeline.set_state(Gst.State.PLAYING) == Gst.StateChangeReturn.FAILURE:
        code = NOT_STARTED
    while code is None:
        message = bus.timed_pop_filtered(Gst.CLOCK_TIME_NONE, faults | Gst.MessageType.EOS)
        if message.type != Gst.MessageType.EOS:
            tell(message)
        code = {Gst.MessageType.EOS: 0, Gst.MessageType.ERROR: FAILED}.get(message.type)
    pipeline.set_state(Gst.State.READY)
    while message := bus.pop_filtered(faults):
        tell(message)
    pipeline.set_state(Gst.State.NULL)
    return code


if __name__ == "__main__":
    sys.exit(play(Gst.parse_launchv_full(sys.argv[1:], None, Gst.ParseFlags.FATAL_ERRORS)))
