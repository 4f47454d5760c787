"""The `elbowroom` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Python would only note Ctrl-C for later. Every command is safe to end at any moment.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = "elbowroom" if __name__ == "__main__" else sys.argv[0]
    sys.exit(_native.command_line([program, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
