"""A data frame of places, made ready to cross as Arrow."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError, UsageError
from ._keywords import FilePath
from ._table import ArrowStream

if TYPE_CHECKING:
    import pandas

Places: TypeAlias = "FilePath | ArrowStream | pandas.DataFrame"
"""A file or a data frame, with the column `id`, and `stop_id` or `lat` with `lon`."""


def as_arrow(places: object, label: str) -> ArrowStream:
    # Whoever has a pandas frame has imported pandas, and nobody else need wait for that.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(places, pandas.DataFrame):
        return _from_pandas(_with_positions(places, label))
    if isinstance(places, ArrowStream):
        return places
    raise UsageError(f"{label} must be a file or a data frame, not {type(places).__name__}")


def _with_positions(frame: Any, label: str) -> Any:
    """A GeoDataFrame's shapes become latitudes and longitudes, unless it has its own."""
    shapes = [name for name, kind in frame.dtypes.items() if kind.name == "geometry"]
    plain = frame.drop(columns=shapes)
    if not shapes or "stop_id" in frame or ("lat" in frame and "lon" in frame):
        return plain
    if frame.crs is None:
        raise InputError(f"{label}: the geometry has no CRS. Say which it is with set_crs()")
    points = frame.geometry.representative_point().to_crs("EPSG:4326")
    # Past a tenth of a millimetre, digits are only the projection's noise.
    return plain.assign(lat=points.y.round(9), lon=points.x.round(9))


def _from_pandas(frame: Any) -> ArrowStream:
    import pyarrow

    columns = [(str(name), column) for name, column in frame.items()]
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    columns += [(str(name), frame.index.get_level_values(name).to_series()) for name in levels]
    return pyarrow.table([_array(column) for _, column in columns], [name for name, _ in columns])


def _array(column: Any) -> Any:
    import pyarrow

    try:
        return pyarrow.array(column, from_pandas=True)
    except (pyarrow.ArrowException, OverflowError):
        # Such as ids of which some are numbers and some are text.
        return pyarrow.array(column.map(str, na_action="ignore"), from_pandas=True)
