"""The `pjp` command."""

import signal
import sys

from ._native import command


def main() -> int:
    """Runs the command, which handles Ctrl-C itself."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["pjp", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
