"""Times versions of a workload in turn. Each stays alive as a process that runs on request and
reads its own clock, so start-up and warm-up are left out for every language alike."""

import re
import statistics
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from .programs import Version
from .tools import Failure


@dataclass(frozen=True)
class Schedule:
    #: Fresh processes for each version, since a JIT's choices and memory layout vary between them.
    processes: int
    warm_ups: int
    #: Timed runs in each process.
    runs: int
    #: Timed runs of each compiler on each program.
    compilations: int
    #: Whether to count the processor time of all threads, and not the time that passes.
    cpu_time: bool = False


@dataclass
class Samples:
    milliseconds: list[float] = field(default_factory=list)
    checksums: list[int] = field(default_factory=list)
    peak_bytes: int = 0

    @property
    def median(self) -> float:
        return statistics.median(self.milliseconds)

    @property
    def spread(self) -> float:
        """The median distance of a run from the median, as a share of it."""
        return statistics.median(abs(it - self.median) for it in self.milliseconds) / self.median


class Worker:
    def __init__(self, command: Sequence[str]) -> None:
        self.command = " ".join(command)
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )

    def run(self, size: int) -> tuple[float, int]:
        """The milliseconds and the checksum of one run."""
        assert self.process.stdin and self.process.stdout
        with suppress(BrokenPipeError):
            self.process.stdin.write(b"%d\n" % size)
        reply = self.process.stdout.readline()
        if not re.fullmatch(rb"\d+ -?\d+\n", reply):
            raise Failure(f"`{self.command}` gave no time and checksum: {reply!r}")
        nanoseconds, checksum = map(int, reply.split())
        return nanoseconds / 1e6, checksum

    def cpu_milliseconds(self) -> float:
        # Linux's id for the CPU clock of a process, which Python has no call to ask for.
        return time.clock_gettime((~self.process.pid << 3) | 2) * 1e3

    def peak_bytes(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024


def measure(
    commands: Mapping[Version, Sequence[str]], schedule: Schedule
) -> dict[Version, Samples]:
    """Interleaves the versions. Those of one size must agree on the checksum of every run."""
    samples = {version: Samples() for version in commands}
    for _ in range(schedule.processes):
        with ExitStack() as stack:
            workers = []
            for version, command in commands.items():
                worker = Worker(command)
                stack.enter_context(worker.process)
                workers.append((version, worker))
            for turn in range(schedule.warm_ups + schedule.runs):
                first = turn % len(workers)
                for version, worker in workers[first:] + workers[:first]:
                    before = worker.cpu_milliseconds()
                    milliseconds, checksum = worker.run(version.size)
                    if schedule.cpu_time:
                        milliseconds = worker.cpu_milliseconds() - before
                    samples[version].checksums.append(checksum)
                    if turn >= schedule.warm_ups:
                        samples[version].milliseconds.append(milliseconds)
            for version, worker in workers:
                samples[version].peak_bytes = max(samples[version].peak_bytes, worker.peak_bytes())
    for version, found in samples.items():
        model = next(other for other in samples if other.size == version.size)
        if found.checksums != samples[model].checksums:
            raise Failure(
                f"checksums differ: {model.program} in {model.language.value} gave {samples[model].checksums}, "
                f"{version.program} in {version.language.value} gave {found.checksums}"
            )
    return samples
