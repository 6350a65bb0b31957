"""The `ode` command, which is also `python -m odecad`."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with this process's arguments, and exits."""
    # Python's own handler would only take note of Ctrl-C, and act when the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["ode", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
