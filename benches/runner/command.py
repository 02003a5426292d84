"""The command line: which parts and programs to run, and where the tables go."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from . import speed
from .programs import WORKLOADS, build_command
from .report import Section, publish
from .timing import Schedule
from .tools import ROOT, Failure, machine

PARTS = {
    "peers": "time and memory against C++, Java and Rust",
    "composition": "eight composed extensions against flat code",
    "growth": "allocation at ten times the live heap",
}
FULL = Schedule(processes=2, warm_ups=3, runs=4)
QUICK = Schedule(processes=1, warm_ups=2, runs=3)
PAGE = ROOT / "docs/performance.md"


def parser() -> argparse.ArgumentParser:
    parts = "".join(f"  {name:<13}{purpose}\n" for name, purpose in PARTS.items())
    programs = " ".join(workload.name for workload in WORKLOADS)
    result = argparse.ArgumentParser(
        prog="benches/run",
        description="Measures Tribe, and prints each target as met or missed.",
        epilog=f"parts:\n{parts}\nprograms, which select from `peers`:\n  {programs}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    result.add_argument("names", nargs="*", metavar="NAME", help="parts or programs (default: all)")
    result.add_argument("--quick", action="store_true", help="fewer runs, for tuning")
    result.add_argument("--cpu-time", action="store_true", help="count CPU time, for a busy machine")
    result.add_argument("--write", action="store_true", help="put the tables in docs/performance.md")
    result.add_argument("--tribe", type=Path, metavar="PATH", help="use this command, and build none")
    return result


def run(names: list[str], schedule: Schedule, write: bool, given: Path | None) -> None:
    workloads = [it for it in WORKLOADS if it.name in names or "peers" in names]
    # The generated code is the same from either profile, and a debug build is ready sooner.
    tribe = given.resolve() if given else build_command(release="compiler" in names)
    parts: dict[str, Callable[[], Section]] = {
        "peers": lambda: speed.peers(tribe, workloads, schedule),
        "composition": lambda: speed.composition(tribe, schedule),
        "growth": lambda: speed.growth(tribe, schedule),
    }
    tables = {"machine": machine()}
    for name, part in parts.items():
        if name in names or (name == "peers" and workloads):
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
    programs = [workload.name for workload in WORKLOADS]
    for name in names:
        if name not in PARTS and name not in programs:
            command.error(f"`{name}` is none of {', '.join([*PARTS, *programs])}")
    if options.write and (options.quick or options.cpu_time or any(name in programs for name in names)):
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
