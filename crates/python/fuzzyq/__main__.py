"""The `fuzzyq` command."""

import signal
import sys

from fuzzyq import _native
from fuzzyq._panics import catches_panics


@catches_panics
def main() -> int:
    # Python's own handler would hold Ctrl-C back until the command had finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
