"""Python's values as the plain ones that the native module reads."""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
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

_DATES = {"date", "feed_date", "since", "today", "until"}
_PLACES = {"from_", "to"}
_MINUTES = {"max_minutes", "max_wait", "minutes", "window"}


def plain(keywords: Mapping[str, object]) -> dict[str, object]:
    """Each value as a bool, an int, a float, a str, or a list of those.

    `None` and `False` leave the default, and are left out.
    """
    values = {keyword: _value(keyword, value) for keyword, value in keywords.items()}
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


def is_boolean(value: object) -> bool:
    # A cell of a data frame is numpy's kind of boolean, which is not Python's.
    return isinstance(value, bool) or type(value).__name__ in ("bool", "bool_")


def _value(keyword: str, value: object) -> object:
    if isinstance(value, Mapping):
        return [f"{name}={os.path.expanduser(path)}" for name, path in value.items()]
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return _single(keyword, value)
    if isinstance(value, ArrowStream) and hasattr(value, "columns"):
        raise UsageError(
            f"{keyword}= takes no data frame. Save it as Parquet or CSV, and give the path"
        )
    items = list(value)
    if keyword not in _PLACES:
        return [_single(keyword, item) for item in items]
    if len(items) != 2 or not all(isinstance(item, numbers.Real) for item in items):
        raise UsageError(
            f"{keyword}= is invalid: {value!r} is no place. Give a stop, or (latitude, longitude)"
        )
    return f"{float(items[0])},{float(items[1])}"


def _single(keyword: str, value: object) -> object:
    if is_boolean(value):
        return bool(value)
    if isinstance(value, os.PathLike | bytes) or isinstance(value, str) and value.startswith("~/"):
        return os.path.expanduser(os.fsdecode(value))
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() / (60 if keyword in _MINUTES else 1)
    if isinstance(value, datetime.datetime):
        is_date = keyword in _DATES
        return value.date().isoformat() if is_date else value.isoformat(timespec="seconds")
    if isinstance(value, datetime.time):
        return value.strftime("%H:%M" if value.second == 0 else "%H:%M:%S")
    # Other numbers go by their text, which makes numpy's float32 of 0.8 no more than 0.8.
    return value if value is None or isinstance(value, int | float) else str(value)
