"""A long call's progress: a line that changes, in a notebook or on a terminal."""

import importlib
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias


class Step(NamedTuple):
    """The start of one of some like steps, such as the third of ten days."""

    text: str
    done: int
    total: int


Progress: TypeAlias = bool | Callable[[Step], object]
"""Whether to show progress, or a function to call with each `Step` instead."""

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 20


class ProgressLine:
    """It appears only if the call takes a while, and leaves nothing behind."""

    def __init__(self, command: str, is_wanted: bool) -> None:
        self.step = Step(command, 0, 0)
        self._is_wanted = is_wanted
        self._started = time.monotonic()
        self._shown = ""
        self._display: Any = None

    def refresh(self) -> None:
        seconds = time.monotonic() - self._started
        if not self._is_wanted or seconds < _QUIET_SECONDS:
            return
        text, done, total = self.step
        if total > 1:
            bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH, ".")
            text = f"[{bar}] {done}/{total} {text}"
        self._show(f"{seconds:.0f} s  {text}")

    def clear(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if line == self._shown:
            return
        self._shown = line
        if _is_in_notebook():
            content = {"text/plain": line}
            if self._display is None:
                display = importlib.import_module("IPython.display").display
                self._display = display(content, raw=True, display_id=True)
            else:
                self._display.update(content, raw=True)
        elif sys.stderr and sys.stderr.isatty():
            # A line that wrapped could not be written over.
            print(f"\r\x1b[K{line[:79]}", end="", file=sys.stderr, flush=True)


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
