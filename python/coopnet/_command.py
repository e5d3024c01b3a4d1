"""The `coopnet` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command line. Ctrl-C ends it as it does the binary."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["coopnet", *sys.argv[1:]]))
