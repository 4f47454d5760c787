"""A table of results, in Arrow."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, runtime_checkable

if TYPE_CHECKING:
    import pandas
    import pyarrow

_ROWS_SHOWN = 10


@runtime_checkable
class ArrowStream(Protocol):
    """A table of pandas, Polars, pyarrow, DuckDB or any other library that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


class _Rows(ArrowStream, Protocol):
    @property
    def num_rows(self) -> int: ...
    @property
    def column_names(self) -> list[str]: ...


class Table:
    """Rows in memory. pyarrow, Polars and DuckDB take it as it is, and as often as they like."""

    def __init__(self, rows: _Rows) -> None:
        self._rows = rows

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.__arrow_c_stream__(requested_schema)

    def __len__(self) -> int:
        return self._rows.num_rows

    @property
    def columns(self) -> list[str]:
        """The names of the columns, in order."""
        return self._rows.column_names

    def to_arrow(self) -> pyarrow.Table:
        """The same rows for pyarrow. Nothing is copied."""
        import pyarrow

        return pyarrow.RecordBatchReader.from_stream(self).read_all()

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a data frame.

        Dates become `datetime64`, so `frame.service_date == "2024-05-06"` finds that day.
        """
        return self.to_arrow().to_pandas(date_as_object=False)

    if not TYPE_CHECKING:  # Type checkers should still find a misspelt name.

        def __getattr__(self, name: str) -> object:
            raise AttributeError(f"a Table has no {name!r}. For a data frame, call to_pandas()")

    def __reduce__(self) -> tuple[type[Table], tuple[pyarrow.Table]]:
        return Table, (self.to_arrow(),)

    def __repr__(self) -> str:
        first_rows = self.to_arrow().slice(0, _ROWS_SHOWN)
        columns = [
            [name, *(_shown(value) for value in column.to_pylist())]
            for name, column in zip(self.columns, first_rows.columns, strict=True)
        ]
        aligned = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
        lines = ["  ".join(row).rstrip() for row in zip(*aligned, strict=True)]
        more = ["..."] if len(self) > _ROWS_SHOWN else []
        return "\n".join([*lines, *more, f"[{len(self)} rows x {len(columns)} columns]"])


def _shown(value: object) -> str:
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return "".join(letter if letter.isprintable() else " " for letter in text)
