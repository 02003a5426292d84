"""The command line: which parts and programs to run, and where the tables go."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from . import compiler, speed
from .programs import WORKLOADS, build_command
from .report import Section, publish
from .synthetic import Shape
from .timing import Schedule
from .tools import ROOT, Failure, machine

PARTS = {
    "peers": "time and memory against C++, Java and Rust",
    "composition": "eight composed extensions against flat code",
    "growth": "allocation at ten times the live heap",
    "compiler": "`tribe check` and `tribe build` against javac",
    "output": "the size of generated code, and rustc's time on it",
}
PROGRAMS = [workload.name for workload in WORKLOADS]
SHAPES = [shape.value for shape in Shape]
FULL = Schedule(processes=2, warm_ups=3, runs=4, compilations=3)
QUICK = Schedule(processes=1, warm_ups=2, runs=3, compilations=1)
PAGE = ROOT / "docs/performance.md"


def parser() -> argparse.ArgumentParser:
    parts = "".join(f"  {name:<13}{purpose}\n" for name, purpose in PARTS.items())
    result = argparse.ArgumentParser(
        prog="benches/run",
        description="Measures Tribe, and prints each target as met or missed.",
        epilog=f"parts:\n{parts}\nprograms, which select from `peers`:\n  {' '.join(PROGRAMS)}"
        f"\n\nshapes, which select from `compiler`:\n  {' '.join(SHAPES)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    result.add_argument(
        "names", nargs="*", metavar="NAME", help="parts, programs or shapes (default: all)"
    )
    result.add_argument("--quick", action="store_true", help="fewer runs, for tuning")
    result.add_argument(
        "--cpu-time", action="store_true", help="count CPU time, for a busy machine"
    )
    result.add_argument(
        "--write", action="store_true", help="put the tables in docs/performance.md"
    )
    result.add_argument(
        "--tribe", type=Path, metavar="PATH", help="use this command, and build none"
    )
    return result


def run(names: list[str], schedule: Schedule, write: bool, given: Path | None) -> None:
    workloads = [it for it in WORKLOADS if it.name in names or "peers" in names]
    shapes = [it for it in Shape if it.value in names or "compiler" in names]
    # The generated code is the same from either profile, and a debug build is ready sooner.
    tribe = given.resolve() if given else build_command(release=bool(shapes))
    parts: dict[str, Callable[[], Section]] = {
        "peers": lambda: speed.peers(tribe, workloads, schedule),
        "composition": lambda: speed.composition(tribe, schedule),
        "growth": lambda: speed.growth(tribe, schedule),
        "compiler": lambda: compiler.against_javac(
            tribe, shapes, schedule.compilations, schedule.cpu_time
        ),
        "output": lambda: compiler.output(tribe, schedule.compilations),
    }
    tables = {"machine": machine()}
    for name, part in parts.items():
        if name in names or (name == "peers" and workloads) or (name == "compiler" and shapes):
            tables[name] = part().render()
            print(f"\n## {name}: {PARTS[name]}\n\n{tables[name]}\n", flush=True)
    print(tables["machine"])
    if write:
        for name, text in tables.items():
            publish(PAGE, name, text)


def main() -> int:
    command = parser()
    options = command.parse_intermixed_args()
    names = options.names or list(PARTS)
    known = [*PARTS, *PROGRAMS, *SHAPES]
    for name in names:
        if name not in known:
            command.error(f"`{name}` is none of {', '.join(known)}")
    if options.write and (
        options.quick or options.cpu_time or any(name not in PARTS for name in names)
    ):
        command.error("--write takes whole parts, without --quick or --cpu-time")
    try:
        if sys.platform != "linux":
            raise Failure("the benchmark reads peak memory from /proc, so it needs Linux")
        schedule = replace(QUICK if options.quick else FULL, cpu_time=options.cpu_time)
        run(names, schedule, options.write, options.tribe)
    except Failure as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
