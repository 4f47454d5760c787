"""The peer of benches/plan.rs: nigiri, the engine of MOTIS, through pynigiri.

plan_nigiri.py copy FEED.zip FOLDER [--no-blocks] [--whole-minutes]
plan_nigiri.py route FOLDER QUERIES.csv ANSWERS.csv FIRST_DATE LAST_DATE
"""

import argparse
import csv
import io
import time
import zipfile
from pathlib import Path

# It ships no types, and is installed only for the benchmark.
import pynigiri  # type: ignore[import-not-found, import-untyped, unused-ignore]

# The longest walk between two stops, 300 m at 1.2 m/s, in nigiri's whole minutes.
LONGEST_WALK_MINUTES = 5
HORIZON_MINUTES = 24 * 60


def copy(feed: Path, folder: Path, *, no_blocks: bool, whole_minutes: bool) -> None:
    """Unpack a feed, without the features that the two planners treat differently."""
    folder.mkdir(parents=True)
    with zipfile.ZipFile(feed) as archive:
        for name in archive.namelist():
            rows = csv.DictReader(io.TextIOWrapper(archive.open(name), "utf-8-sig"))
            with (folder / name).open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, rows.fieldnames or [])
                writer.writeheader()
                for row in rows:
                    if name == "stops.txt":
                        # Otherwise nigiri adds walks of its own between stops of one name.
                        row["stop_name"] = row["stop_id"]
                    if no_blocks and name == "trips.txt":
                        row["block_id"] = ""
                    if whole_minutes and name == "stop_times.txt":
                        for column in ("arrival_time", "departure_time"):
                            row[column] = row[column][:-2] + "00"
                    writer.writerow(row)


def load(folder: Path, first_date: str, last_date: str) -> pynigiri.Timetable:
    """Load a feed whose only walks are those of its transfers.txt."""
    config = pynigiri.LoaderConfig()
    config.link_stop_distance = 0
    options = pynigiri.FinalizeOptions()
    options.adjust_footpaths = False
    options.max_footpath_length = LONGEST_WALK_MINUTES
    source = pynigiri.TimetableSource("feed", str(folder), config)
    return pynigiri.load_timetable([source], first_date, last_date, options)


def answer(timetable: pynigiri.Timetable, row: dict[str, str]) -> tuple[float, int | None]:
    """Return the processor seconds that one query takes, and its earliest arrival."""
    query = pynigiri.Query()
    query.start_time = int(row["at"]) // 60
    query.start = [pynigiri.Offset(timetable.find_location(row["from"]), 0)]
    query.destination = [pynigiri.Offset(timetable.find_location(row["to"]), 0)]
    query.use_start_footpaths = True
    query.max_travel_time = HORIZON_MINUTES
    started = time.thread_time()
    journeys = pynigiri.route(timetable, query)
    seconds = time.thread_time() - started
    return seconds, min((60 * journey.dest_time for journey in journeys), default=None)


def route(timetable: pynigiri.Timetable, queries: Path, answers: Path) -> None:
    """Answer each row of from,to,at with a row of seconds,arrival. Times are Unix times."""
    with queries.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for warm_up in rows[:50]:
        answer(timetable, warm_up)
    with answers.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["seconds", "arrival"])
        writer.writerows(answer(timetable, row) for row in rows)


def main() -> None:
    """Run the command that the arguments name."""
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    copying = commands.add_parser("copy")
    for name in ("feed", "folder"):
        copying.add_argument(name, type=Path)
    for flag in ("--no-blocks", "--whole-minutes"):
        copying.add_argument(flag, action="store_true")
    routing = commands.add_parser("route")
    for name in ("folder", "queries", "answers"):
        routing.add_argument(name, type=Path)
    for name in ("first_date", "last_date"):
        routing.add_argument(name)
    given = parser.parse_args()
    if given.command == "copy":
        copy(given.feed, given.folder, no_blocks=given.no_blocks, whole_minutes=given.whole_minutes)
    else:
        route(load(given.folder, given.first_date, given.last_date), given.queries, given.answers)


if __name__ == "__main__":
    main()
