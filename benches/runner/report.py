"""Markdown tables, targets with their verdicts, and their place in docs/performance.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from .tools import Failure


class Bound(Enum):
    AT_MOST = "at most"
    AT_LEAST = "at least"


@dataclass(frozen=True)
class Target:
    what: str
    measured: float
    bound: Bound
    limit: float

    @property
    def met(self) -> bool:
        if self.bound is Bound.AT_MOST:
            return self.measured <= self.limit
        return self.measured >= self.limit


@dataclass
class Section:
    """What one part of the benchmark found."""

    blocks: list[str] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    def render(self) -> str:
        rows = [
            [
                t.what,
                f"{t.bound.value} {t.limit:g}",
                shown(t.measured, 2),
                "met" if t.met else "**missed**",
            ]
            for t in self.targets
        ]
        return "\n\n".join(
            [*self.blocks, table(["Target", "Limit", "Measured", "Verdict"], rows)]
        ).strip()


def shown(value: float, digits: int) -> str:
    """A figure. One from a command that had to be stopped is infinite, or zero as a ratio."""
    return f"{value:,.{digits}f}" if 0 < value < math.inf else "stopped"


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table that lines up in a terminal too. Without rows it is empty."""
    if not rows:
        return ""
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: Sequence[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [head, rule, *rows]))


def publish(page: Path, name: str, text: str) -> None:
    """Replaces what stands between the page's two markers for `name`."""
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    before, _, rest = page.read_text().partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        raise Failure(f"{page} lacks the markers {begin} and {end}")
    page.write_text(f"{before}{begin}\n\n{text}\n\n{end}{after}")
