"""The `hfsweep` program."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would only take note of Ctrl-C until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv, os.path.abspath(sys.argv[0]))
