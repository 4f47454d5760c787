"""Waiting for a command: its progress, its warnings, its errors, and Ctrl-C."""

import inspect
import logging
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _native
from ._errors import ElbowroomWarning, error_of
from ._progress import Progress, ProgressLine, Step

_LOG = logging.getLogger("elbowroom")
# Python hears Ctrl-C only between waits.
_WAIT_SECONDS = 0.05


class Reply(NamedTuple):
    text: str
    data: Any
    table: _native.Batches | None


def wait_for(call: _native.Call, command: str, progress: Progress) -> Reply:
    line = ProgressLine(command, is_wanted=progress is True)
    told: list[str] = []

    def hear() -> None:
        for kind, text, done, total in call.events():
            if kind == "warning":
                told.append(text)
                continue
            _LOG.info("%s", text)
            if kind == "step":
                line.step = Step(text, done, total)
                if callable(progress):
                    progress(line.step)

    failure = None
    try:
        while (reply := call.wait(_WAIT_SECONDS)) is None:
            hear()
            line.refresh()
    except _native.Failure as native:
        failure = error_of(*native.args)
    except BaseException:
        _stop(call)
        raise
    finally:
        line.clear()
    hear()
    # Only now, since a filter may turn a warning into an exception.
    warn(told)
    if failure is not None:
        raise failure
    assert reply is not None
    return Reply(*reply)


def _stop(call: _native.Call) -> None:
    """Returns once the command has let go of its files, so that the next one can start."""
    call.stop()
    while not call.has_ended_in(_WAIT_SECONDS):
        pass


def warn(texts: Iterable[str]) -> None:
    """Each warning points at the user's line."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for text in texts:
        warnings.warn(text, ElbowroomWarning, stacklevel=level)
