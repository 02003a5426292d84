"""The parts that measure compilation: `tribe` against javac, and rustc on what `tribe` writes."""

import math
import resource
import signal
import statistics
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from .programs import Package
from .report import Bound, Section, Target, shown, table
from .synthetic import Program, Shape, generate, most_copies
from .tools import BENCHES, MIB, WORK, Failure, progress, require, write

SMALL, LARGE = 5_000, 50_000
FOLDER = WORK / "synthetic"
#: Past either of these, `tribe` is stopped and misses its targets.
PATIENCE_SECONDS = 20
MEMORY_LIMIT = 6 << 30


class Tool(Enum):
    CHECK = "check"
    BUILD = "build"
    JAVAC = "javac"


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: float


STOPPED = Cost(math.inf, math.inf)


@dataclass(frozen=True)
class Outcome:
    program: Program
    costs: Mapping[Tool, Cost]


Outcomes = Mapping[tuple[Shape, int], Outcome]


def limit_resources() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE_SECONDS, PATIENCE_SECONDS + 1))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_LIMIT, MEMORY_LIMIT))


def cost(command: Sequence[str | Path], limited: bool, cpu_time: bool) -> Cost:
    """Runs a command under GNU time, since a child of Python starts with Python's peak memory."""
    usage = FOLDER / "usage"
    timed = [require("time"), "-f", "%M %U %S", "-o", str(usage), *map(str, command)]
    start = time.perf_counter()
    done = subprocess.run(
        timed,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=limit_resources if limited else None,
    )
    seconds = time.perf_counter() - start
    if done.returncode == 128 + signal.SIGXCPU or "memory allocation of" in done.stderr:
        return STOPPED
    if done.returncode != 0:
        raise Failure(f"`{' '.join(map(str, command))}` failed:\n{done.stderr[:4000]}")
    kibibytes, user, system = map(float, usage.read_text().split())
    return Cost(max(user + system, 0.01) if cpu_time else seconds, kibibytes * 1024)


def save(shape: Shape, lines: int) -> tuple[Program, Path]:
    program = generate(shape, lines)
    return program, write(FOLDER / f"{shape.value}_{lines}.tribe", program.tribe)


def compile_all(tribe: Path, shape: Shape, lines: int, runs: int, cpu_time: bool) -> Outcome:
    progress(f"compiling {shape.value}, {lines:,} lines")
    program, source = save(shape, lines)
    java, rust = write(source.with_suffix(".java"), program.java), source.with_suffix(".rs")
    commands: dict[Tool, list[str | Path]] = {
        Tool.CHECK: [tribe, "check", source],
        Tool.BUILD: [tribe, "build", source, "-o", rust],
        Tool.JAVAC: [require("javac"), "-d", FOLDER / "classes", java],
    }
    samples: dict[Tool, list[Cost]] = {tool: [] for tool in Tool}
    for _ in range(runs):
        for tool, command in commands.items():
            if tool is Tool.BUILD:
                rust.unlink(missing_ok=True)
            # Noise matters little in a long run, and repeating it would take minutes.
            if sum(it.seconds for it in samples[tool]) < PATIENCE_SECONDS / 5:
                samples[tool].append(cost(command, tool is not Tool.JAVAC, cpu_time))
    return Outcome(
        program,
        {
            tool: Cost(
                statistics.median(it.seconds for it in costs), max(it.peak_bytes for it in costs)
            )
            for tool, costs in samples.items()
        },
    )


def against_javac(tribe: Path, shapes: Sequence[Shape], runs: int, cpu_time: bool) -> Section:
    outcomes = {
        (shape, lines): compile_all(tribe, shape, lines, runs, cpu_time)
        for shape in shapes
        for lines in [SMALL, LARGE]
    }
    section = Section()
    add_speed(section, outcomes)
    add_scaling(section, shapes, outcomes)
    return section


def add_speed(section: Section, outcomes: Outcomes) -> None:
    rows = []
    leads: dict[Tool, list[tuple[float, str]]] = {Tool.CHECK: [], Tool.BUILD: []}
    for (shape, lines), outcome in outcomes.items():
        costs = outcome.costs
        for tool, found in leads.items():
            found.append(
                (costs[Tool.JAVAC].seconds / costs[tool].seconds, f"{shape.value}, {lines:,}")
            )
        rows.append(
            [
                shape.value,
                f"{outcome.program.lines:,}",
                f"{outcome.program.implicit_classes:,}",
                *(shown(costs[tool].seconds * 1e3, 0) for tool in Tool),
                *(shown(found[-1][0], 1) for found in leads.values()),
                *(shown(costs[tool].peak_bytes / MIB, 0) for tool in Tool),
            ]
        )
    head = ["Shape", "Lines", "Implicit classes", *(f"{tool.value}, ms" for tool in Tool)]
    head += [f"javac / {tool.value}" for tool in leads] + [f"{tool.value}, MiB" for tool in Tool]
    section.blocks.append(table(head, rows))
    for tool, limit in [(Tool.CHECK, 10), (Tool.BUILD, 1)]:
        worst, where = min(leads[tool])
        section.targets.append(
            Target(f"javac / {tool.value}, at worst ({where})", worst, Bound.AT_LEAST, limit)
        )


def add_scaling(section: Section, shapes: Sequence[Shape], outcomes: Outcomes) -> None:
    rows = []
    growths: dict[str, list[tuple[float, str]]] = {}
    for shape in shapes:
        small, large = outcomes[shape, SMALL], outcomes[shape, LARGE]
        size = large.program.size / small.program.size
        row = [shape.value, f"{size:.1f}"]
        for tool in [Tool.CHECK, Tool.BUILD]:
            before, after = small.costs[tool], large.costs[tool]
            for what, growth in [
                ("time", after.seconds / before.seconds),
                ("memory", after.peak_bytes / before.peak_bytes),
            ]:
                growth = math.inf if STOPPED in (before, after) else growth
                row.append(shown(growth, 1))
                growths.setdefault(f"{tool.value} {what}", []).append(
                    (growth * 10 / size, shape.value)
                )
        rows.append(row)
    section.blocks.append(table(["Large / small", "Size", *growths], rows))
    for what, found in growths.items():
        worst, where = max(found)
        section.targets.append(
            Target(f"{what} for ten times the size, at worst ({where})", worst, Bound.AT_MOST, 13)
        )


def line_count(*files: Path) -> int:
    return sum(file.read_text().count("\n") for file in files)


def rustc_seconds(package: Package, name: str, release: bool, runs: int) -> float:
    """The time that cargo takes to compile and link one binary, with the runtime already built."""
    samples: list[float] = []
    while len(samples) < runs and sum(samples) < PATIENCE_SECONDS / 10:
        package.touch(name)
        start = time.perf_counter()
        package.build([name], release)
        samples.append(time.perf_counter() - start)
    return statistics.median(samples)


def output(tribe: Path, runs: int) -> Section:
    package = Package("output")
    harness = BENCHES / "tribe/harness.tribe"
    ast, graph = BENCHES / "tribe/ast.tribe", BENCHES / "tribe/graph.tribe"
    _, wide = save(Shape.WIDE, SMALL)
    source_lines = {
        ast: line_count(ast, harness),
        graph: line_count(graph, harness),
        wide: line_count(wide),
    }
    rust = {source: package.add_tribe(tribe, source) for source in source_lines}
    rust |= {source: package.add_rust(source) for source in sorted(BENCHES.glob("rust/*_*.rs"))}
    for release in [False, True]:
        package.build_runtime(release)
    rows = []
    for source in sorted(rust, key=lambda it: it.name):
        progress(f"timing rustc on {source.name}")
        lines, written = line_count(rust[source]), source_lines.get(source)
        sizes = (
            [f"{written:,}", f"{lines:,}", f"{lines / written:.1f}"]
            if written
            else ["", f"{lines:,}", ""]
        )
        times = [
            f"{rustc_seconds(package, source.stem, release, runs):.2f}" for release in [False, True]
        ]
        rows.append([source.name, *sizes, *times])
    head = [
        "Program",
        "Tribe lines",
        "Rust lines",
        "Rust / Tribe",
        "rustc debug, s",
        "rustc release, s",
    ]
    targets = [
        Target(
            f"Rust lines / Tribe lines ({it.name})",
            line_count(rust[it]) / source_lines[it],
            Bound.AT_MOST,
            8,
        )
        for it in [ast, wide]
    ]
    targets.append(
        Target(
            f"Copies of a body ({wide.name})", most_copies(rust[wide].read_text()), Bound.AT_MOST, 1
        )
    )
    return Section([table(head, rows)], targets)
