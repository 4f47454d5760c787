"""What the commands give back, other than tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._table import Table


class Answer(dict[str, Any]):
    """A command's JSON, as a `dict`. Printed, it is the command's text for people."""

    text: str = ""

    def __str__(self) -> str:
        return self.text.rstrip("\n")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True)
class Scenario:
    """What another timetable would change. Printed, it is its findings."""

    findings: list[str]
    """A sentence each on loads, waits, riders left behind and vehicle hours."""
    trips: Table
    """Each trip, before and after."""
    report: Path
    """The page for people."""

    def __str__(self) -> str:
        return "\n".join(self.findings)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
