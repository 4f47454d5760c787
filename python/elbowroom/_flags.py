"""Python's values as the command line's words."""

import datetime
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from ._errors import UsageError
from ._table import ArrowStream

FilePath: TypeAlias = str | os.PathLike[str]
Place: TypeAlias = str | int | tuple[float, float]
"""A stop's id, name or code, or a latitude and a longitude."""
Time: TypeAlias = str | datetime.datetime | datetime.time
Date: TypeAlias = str | datetime.date
Names: TypeAlias = str | Sequence[str]
Feeds: TypeAlias = FilePath | Sequence[FilePath] | Mapping[str, FilePath]
"""One GTFS feed, several, or several by their names."""

_DATE_FLAGS = {"--date", "--feed-date", "--since", "--today", "--until"}
_PLACE_FLAGS = {"--from", "--to"}
_MINUTE_FLAGS = {"--max-minutes", "--max-wait", "--minutes", "--window"}


def flags(keywords: Mapping[str, object]) -> Iterator[str]:
    """`None` and `False` give no flag, and a list gives its flag once for each item."""
    for keyword, value in keywords.items():
        flag = "--" + keyword.rstrip("_").replace("_", "-")
        if is_boolean(value):
            yield from [flag] if value else []
        elif value is not None:
            # Joined, so that no value is taken for a flag.
            yield from (f"{flag}={_text(flag, item)}" for item in _items(flag, value))


def is_boolean(value: object) -> bool:
    # A cell of a data frame is numpy's kind of boolean, which is not Python's.
    return isinstance(value, bool) or type(value).__name__ in ("bool", "bool_")


def _items(flag: str, value: object) -> Iterable[object]:
    if isinstance(value, Mapping):
        return [f"{name}={os.path.expanduser(path)}" for name, path in value.items()]
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    if isinstance(value, ArrowStream) and hasattr(value, "columns"):
        raise UsageError(
            f"{flag} takes no data frame. Save it as Parquet or CSV, and give the path"
        )
    items = list(value)
    if flag in _PLACE_FLAGS:
        if len(items) != 2 or not all(isinstance(item, numbers.Real) for item in items):
            raise UsageError(f"{value!r} is no place. Give a stop, or (latitude, longitude)")
        return [f"{float(items[0])},{float(items[1])}"]
    if flag == "--modes" and not items:
        raise UsageError("modes is empty, so nothing could be ridden. Leave it out to allow all")
    return items


def _text(flag: str, value: object) -> str:
    if isinstance(value, os.PathLike | bytes) or isinstance(value, str) and value.startswith("~/"):
        return os.path.expanduser(os.fsdecode(value))
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds() / (60 if flag in _MINUTE_FLAGS else 1)
    if isinstance(value, datetime.datetime):
        is_date = flag in _DATE_FLAGS
        return value.date().isoformat() if is_date else value.isoformat(timespec="seconds")
    if isinstance(value, datetime.time):
        return value.strftime("%H:%M" if value.second == 0 else "%H:%M:%S")
    # A row of a data frame that also has decimals turns its whole numbers into floats.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
