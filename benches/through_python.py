"""A night and a matrix through Python, beside the same through the command line.

Both are Porto Alegre's, with simulated riders. Takes the binary, and reads ELBOWROOM_TEST_DATA.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import pandas

import elbowroom

DAY = "2019-05-13"
AT = f"{DAY}T13:00"
REPEATS = 5


def command(*words: str | Path) -> None:
    subprocess.run([sys.argv[1], *words], check=True, capture_output=True)


def compare(name: str, ways: list[Callable[[], object]], prepare: Callable[[], None]) -> None:
    seconds: list[list[float]] = [[], []]
    for _ in range(REPEATS):
        for way, times in zip(ways, seconds, strict=True):
            prepare()
            start = time.perf_counter()
            way()
            times.append(time.perf_counter() - start)
    in_python, in_shell = map(statistics.median, seconds)
    print(f"| {name} | {in_python:.2f} s | {in_shell:.2f} s | {in_python / in_shell:.2f}x |")


def main(data: Path, folder: Path) -> None:
    city = folder / "simulated"
    command("init", folder, "--network", data / "gtfs/porto-alegre.zip")
    command("simulate", folder, "--to", city, "--start", DAY, "--days", "1", "--taps", "1600000")
    print("| | Python | The command line | Ratio |\n|---|---|---|---|")
    compare(
        "A night of 1.6 million taps",
        [lambda: elbowroom.open(city).run(), lambda: command("run", city)],
        prepare=lambda: shutil.rmtree(city / "derived", ignore_errors=True),
    )
    file = data / "porto-alegre/places.csv"
    places = pandas.read_csv(file)
    flags: list[str | Path] = ["--from", file, "--to", file, "--output", folder / "times.parquet"]
    compare(
        f"A matrix of {len(places)} x {len(places)}",
        [
            lambda: elbowroom.open(city).matrix(places, places, at=AT).to_arrow(),
            lambda: command("matrix", city, "--at", AT, *flags),
        ],
        prepare=lambda: None,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", elbowroom.ElbowroomWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(os.environ["ELBOWROOM_TEST_DATA"]).resolve(), Path(scratch))
