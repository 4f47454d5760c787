"""Fare-card taps to bus occupancy, and routes that avoid the crowds.

    import elbowroom

    city = elbowroom.demo()                    # or elbowroom.open("city/pipeline.toml")
    city.sql("SELECT * FROM trip_loads").to_pandas()
    print(city.plan("Harbour", "University", at="08:00"))

Each method of a `City` is the command of the same name, with its flags as keywords.
"""

from ._answers import Answer, Scenario
from ._city import City
from ._errors import (
    BusyError,
    ElbowroomWarning,
    Error,
    FileError,
    InputError,
    MissingFileError,
    QualityError,
    QueryError,
    SnapshotError,
    UsageError,
)
from ._native import VERSION
from ._progress import Step
from ._start import demo, init, open
from ._table import Table

__version__ = VERSION

__all__ = [
    "Answer",
    "BusyError",
    "City",
    "ElbowroomWarning",
    "Error",
    "FileError",
    "InputError",
    "MissingFileError",
    "QualityError",
    "QueryError",
    "Scenario",
    "SnapshotError",
    "Step",
    "Table",
    "UsageError",
    "demo",
    "init",
    "open",
]

# Tracebacks then name them as users do.
for _name in __all__:
    if _name.endswith(("Error", "Warning")):
        globals()[_name].__module__ = __name__
