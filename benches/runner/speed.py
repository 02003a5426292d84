"""The parts that measure generated code: against its peers, composed against flat, and as the live
heap grows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean

from .programs import COMPOSED, FLAT, HEAP, Language, Version, Workload, build, live_bytes
from .report import Bound, Section, Target, table
from .timing import Samples, Schedule, measure
from .tools import MIB, progress

Results = Mapping[Version, Samples]

#: What a run of heap.tribe allocates: a million documents of 31 sections.
HEAP_ALLOCATIONS = 31_000_000
MAIN_LANGUAGES = [Language.TRIBE, Language.CPP, Language.JAVA]


def peers(tribe: Path, workloads: Sequence[Workload], schedule: Schedule) -> Section:
    commands = build(tribe, [version for workload in workloads for version in workload.versions()])
    results: dict[Version, Samples] = {}
    for workload in workloads:
        progress(f"timing {workload.name}")
        results |= measure(
            {version: commands[version] for version in workload.versions()}, schedule
        )
    section = Section()
    add_times(section, workloads, results)
    add_rust(section, [workload for workload in workloads if workload.has_rust_peers], results)
    add_memory(section, workloads, results)
    return section


def milliseconds(samples: Samples) -> str:
    return f"{samples.median:.0f} ± {samples.spread:.0%}"


def ratio(results: Results, workload: Workload, peer: Language) -> float:
    return results[workload.version(Language.TRIBE)].median / results[workload.version(peer)].median


def time_table(workloads: Sequence[Workload], others: Sequence[Language], results: Results) -> str:
    languages = [Language.TRIBE, *others]
    rows = [
        [
            workload.name,
            *(milliseconds(results[workload.version(language)]) for language in languages),
            *(f"{ratio(results, workload, peer):.2f}" for peer in others),
        ]
        for workload in workloads
    ]
    head = [
        "Program",
        *(f"{it.value}, ms" for it in languages),
        *(f"Tribe / {it.value}" for it in others),
    ]
    return table(head, rows)


def add_times(section: Section, workloads: Sequence[Workload], results: Results) -> None:
    others = [Language.CPP, Language.JAVA]
    section.blocks.append(time_table(workloads, others, results))
    for peer, limit in zip(others, [1.0, 1.2], strict=True):
        overall = geometric_mean([ratio(results, workload, peer) for workload in workloads])
        section.targets.append(
            Target(f"Tribe / {peer.value}, geometric mean", overall, Bound.AT_MOST, limit)
        )
    worst, name = max((ratio(results, it, peer), it.name) for it in workloads for peer in others)
    section.targets.append(
        Target(f"Tribe / the faster peer, at worst ({name})", worst, Bound.AT_MOST, 2)
    )


def add_rust(section: Section, workloads: Sequence[Workload], results: Results) -> None:
    if workloads:
        section.blocks.append(time_table(workloads, [Language.ENUM, Language.RC], results))
    for it in workloads:
        section.targets += [
            Target(
                f"Tribe / `enum` ({it.name})", ratio(results, it, Language.ENUM), Bound.AT_MOST, 1.1
            ),
            Target(
                f"Tribe / `Rc` ({it.name})", ratio(results, it, Language.RC), Bound.AT_MOST, 0.5
            ),
        ]


def allowance(live: int) -> int:
    return 3 * live + 16 * MIB


def add_memory(section: Section, workloads: Sequence[Workload], results: Results) -> None:
    rows, shares = [], []
    for workload in workloads:
        live = live_bytes(workload.version(Language.CPP))
        peaks = [results[workload.version(language)].peak_bytes for language in MAIN_LANGUAGES]
        rows.append(
            [workload.name, *(f"{size / MIB:.1f}" for size in [live, allowance(live), *peaks])]
        )
        shares.append((peaks[0] / allowance(live), workload.name))
    head = [
        "Peak memory, MiB",
        "Live data",
        "Allowed",
        *(language.value for language in MAIN_LANGUAGES),
    ]
    section.blocks.append(table(head, rows))
    worst, name = max(shares)
    section.targets.append(
        Target(f"Peak / (3 × live data + 16 MiB), at worst ({name})", worst, Bound.AT_MOST, 1)
    )


def composition(tribe: Path, schedule: Schedule) -> Section:
    commands = build(tribe, [COMPOSED, FLAT])
    progress("timing composed and flat")
    # The target is close to the noise, so it gets more runs.
    results = measure(commands, replace(schedule, runs=2 * schedule.runs))
    rows = [[version.program, milliseconds(samples)] for version, samples in results.items()]
    cost = results[COMPOSED].median / results[FLAT].median
    return Section(
        [table(["Program", "ms"], rows)], [Target("Composed / flat", cost, Bound.AT_MOST, 1.05)]
    )


def growth(tribe: Path, schedule: Schedule) -> Section:
    large = HEAP.version(Language.TRIBE)
    small = replace(large, size=large.size // 10)
    commands = build(tribe, [small, large])
    progress("timing the heap at two sizes")
    results = measure(commands, schedule)
    # A median could leave out the full collections, which need not fall in every run.
    each = {it: mean(results[it].milliseconds) * 1e6 / HEAP_ALLOCATIONS for it in results}
    rows = [
        [
            f"{it.size:,}",
            f"{live_bytes(it) / MIB:.1f}",
            f"{results[it].peak_bytes / MIB:.1f}",
            f"{each[it]:.2f}",
        ]
        for it in results
    ]
    return Section(
        [table(["Documents", "Live data, MiB", "Peak, MiB", "ns per allocation"], rows)],
        [
            Target(
                "Time per allocation at ten times the heap",
                each[large] / each[small],
                Bound.AT_MOST,
                1.5,
            )
        ],
    )
