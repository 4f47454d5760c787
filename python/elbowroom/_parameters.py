"""The values of `$1`, `$2` and so on in a query."""

import datetime
import numbers
from collections.abc import Iterable, Mapping

from ._errors import UsageError
from ._keywords import is_boolean
from ._table import ArrowStream


def as_row(parameters: Iterable[object]) -> ArrowStream:
    import pyarrow

    if isinstance(parameters, Mapping):
        raise UsageError("parameters go by their order. Give a list, for $1, $2 and so on")
    values = [parameters] if isinstance(parameters, str) else list(parameters)
    row: ArrowStream = pyarrow.table({f"${n}": [_plain(v)] for n, v in enumerate(values, start=1)})
    return row


def _plain(value: object) -> bool | int | float | str | None:
    """Dates and times go as text, which SQL reads as whatever it is compared with."""
    if value is None or isinstance(value, str):
        return value
    if is_boolean(value):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, Iterable):
        raise UsageError("a parameter is one value. For a list, write IN ($1, $2) and give each")
    return str(value)
