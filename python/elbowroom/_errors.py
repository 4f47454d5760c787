"""An exception for each kind of error, and the category of warnings."""

from collections.abc import Sequence
from errno import ENOENT


class ElbowroomWarning(UserWarning):
    """What the command line would print as a warning."""


class Error(Exception):
    """Any error of Elbowroom's. Its message says what went wrong, where, and what to do."""


class UsageError(Error, ValueError):
    """A keyword has a value that it cannot take, or does not go with another."""


class InputError(Error, ValueError):
    """The pipeline file, a feed, an export or a table of places cannot be used as it is."""


class QueryError(Error, ValueError):
    """A place, a date or an SQL statement cannot be answered for.

    `candidates` has the places that a misspelt or ambiguous one may have meant. Each can be given
    in its stead. "No route" is not an error, but an answer with a `reason`.
    """

    def __init__(self, message: str, candidates: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.candidates = list(candidates)


class SnapshotError(Error):
    """The results are missing, damaged, or from a newer release."""


class BusyError(Error):
    """Another run is writing the same output. Try again when it has ended."""


class QualityError(Error):
    """A night is past a limit of the pipeline's `[quality]`, so nothing was published."""


class FileError(Error, OSError):
    """The system refused to read or write a file. `errno` says why."""


class MissingFileError(FileError, FileNotFoundError):
    """A file is not there."""


_BY_KIND: dict[str, type[Error]] = {
    "usage": UsageError,
    "input": InputError,
    "snapshot": SnapshotError,
    "busy": BusyError,
    "quality": QualityError,
}


def error_of(kind: str, message: str, candidates: Sequence[str], errno: int) -> Error:
    if kind == "query":
        return QueryError(message, candidates)
    if kind == "system":
        return (MissingFileError if errno == ENOENT else FileError)(errno, message)
    return _BY_KIND[kind](message)
