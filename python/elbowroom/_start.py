"""The three ways to come by a city."""

from collections.abc import Sequence
from pathlib import Path

from . import _native
from ._call import wait_for, warn
from ._city import City
from ._keywords import Date, Feeds, FilePath, plain
from ._progress import Progress


def open(pipeline: FilePath, *, progress: Progress = True) -> City:
    """Opens a pipeline file, or the folder that has a `pipeline.toml`.

    A call that takes a while shows its progress, in a notebook or on a terminal. With
    `progress=False` it does not, and a function given instead is called with each `Step`.
    """
    city = City(pipeline, progress=progress)
    wait_for(_native.City(city.pipeline).check(), "open", progress=False)
    return city


def init(
    folder: FilePath,
    *,
    taps: FilePath | Sequence[FilePath] | None = None,
    network: Feeds | None = None,
    streets: FilePath | None = None,
    positions: FilePath | Sequence[FilePath] | None = None,
    counts: FilePath | Sequence[FilePath] | None = None,
    vehicles: FilePath | None = None,
    timezone: str | None = None,
    force: bool = False,
    progress: Progress = True,
) -> City:
    """Looks at your files, and writes a commented `pipeline.toml` in `folder`.

    Before the first run, `print(city.guesses)` or read that file: each column is a guess. What
    could not be guessed comes as a warning.

    Args:
        taps: The fare exports. A glob such as `raw/taps/*.csv` also matches tomorrow's.
        network: A GTFS zip or folder, or several, as a list or a dict by name.
        streets: An OpenStreetMap extract, for walks that follow the streets.
        positions: The vehicles' positions, for taps that have no stop or position.
        counts: Passenger counts, from automatic counters or ride checks.
        vehicles: A table with the columns `vehicle_id` and `capacity`.
        timezone: Such as `Europe/Riga`. By default, the feed's.
        force: Replace an existing `pipeline.toml`.
        progress: As for `open`.
    """
    keywords = {
        "taps": taps,
        "network": network,
        "streets": streets,
        "positions": positions,
        "counts": counts,
        "vehicles": vehicles,
        "timezone": timezone,
        "force": force,
    }
    reply = wait_for(_native.init(Path(folder).expanduser(), plain(keywords)), "init", progress)
    warn(reply.data)
    city = City(Path(folder) / "pipeline.toml", progress=progress)
    city.guesses = reply.text
    return city


def demo(
    folder: FilePath = "elbowroom-demo", *, today: Date | None = None, progress: Progress = True
) -> City:
    """Generates a small city with simulated riders, and runs its pipeline.

    The folder must be new, empty, or an earlier demo's, which is replaced. The eight simulated
    days end the day before `today`. Beside the pipeline file are the feed, in `gtfs`, and the
    `truth`.
    """
    wait_for(_native.demo(Path(folder).expanduser(), plain({"today": today})), "demo", progress)
    return City(Path(folder) / "pipeline.toml", progress=progress)
