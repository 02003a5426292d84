"""The workloads, and how each version of them is built. Builds are kept under target/benches."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from .tools import BENCHES, ROOT, TARGET, WORK, call, progress, require, write


class Language(Enum):
    TRIBE = "Tribe"
    CPP = "C++"
    JAVA = "Java"
    ENUM = "`enum`"
    RC = "`Rc<RefCell<dyn _>>`"


RUST_SUFFIXES = {Language.ENUM: "enum", Language.RC: "rc"}
# Fused multiply-adds, where the processor has them by default, would change a checksum.
CPP_FLAGS = ["-std=c++20", "-O3", "-ffp-contract=off"]


@dataclass(frozen=True)
class Version:
    """One program in one language, at one size."""

    program: str
    language: Language
    size: int


@dataclass(frozen=True)
class Workload:
    name: str
    size: int
    has_rust_peers: bool = False

    def version(self, language: Language) -> Version:
        return Version(self.name, language, self.size)

    def versions(self) -> list[Version]:
        return [
            self.version(it) for it in Language if self.has_rust_peers or it not in RUST_SUFFIXES
        ]


HEAP = Workload("heap", 100_000)
WORKLOADS = [
    Workload("ast", 80_000, has_rust_peers=True),
    Workload("visitor", 700),
    Workload("graph", 300, has_rust_peers=True),
    Workload("churn", 22_000),
    HEAP,
    Workload("scheduler", 18_000_000),
    Workload("physics", 14_000),
    Workload("words", 50),
    Workload("closures", 15_000),
]
COMPOSED = Version("composed", Language.TRIBE, 8_000)
FLAT = Version("flat", Language.TRIBE, COMPOSED.size)


def build_command(release: bool) -> Path:
    """Builds the `tribe` command from this checkout."""
    progress("building tribe")
    profile = ["--release"] if release else []
    call("cargo", "build", "--manifest-path", ROOT / "Cargo.toml", "--bin=tribe", *profile)
    return TARGET / ("release" if release else "debug") / "tribe"


class Package:
    """A user's cargo package, with the default profiles and one binary for each program."""

    def __init__(self, name: str) -> None:
        self.folder = WORK / name
        runtime = json.dumps(str(ROOT / "tribe-rt"), ensure_ascii=False)
        self.manifest = write(
            self.folder / "Cargo.toml",
            f'[package]\nname = "{name}"\nedition = "2024"\n\n'
            f"[dependencies]\ntribe-rt = {{ path = {runtime} }}\n\n[workspace]\n",
        )

    def add_tribe(self, tribe: Path, source: Path) -> Path:
        """Adds a Tribe program, and returns its generated module."""
        folder = self.folder / "src/bin" / source.stem
        write(folder / "main.rs", "mod program;\n\nfn main() {\n    program::main();\n}\n")
        return write(folder / "program.rs", call(tribe, "build", source, "-o", "-"))

    def add_rust(self, source: Path) -> Path:
        folder = self.folder / "src/bin" / source.stem
        write(folder / "harness.rs", (BENCHES / "rust/harness.rs").read_text())
        return write(folder / "main.rs", source.read_text())

    def build(self, names: Iterable[str], release: bool = True) -> None:
        self.cargo([f"--bin={name}" for name in names], release)

    def build_runtime(self, release: bool) -> None:
        self.cargo(["--package=tribe-rt"], release)

    def touch(self, name: str) -> None:
        (self.folder / "src/bin" / name / "main.rs").touch()

    def cargo(self, selection: list[str], release: bool) -> None:
        flags = selection + (["--release"] if release else [])
        target = f"--target-dir={self.folder / 'target'}"
        # Without this, a debug rebuild of an unchanged file would time rustc's cache.
        environment = {**os.environ, "CARGO_INCREMENTAL": "0"}
        call(
            "cargo",
            "build",
            "--manifest-path",
            self.manifest,
            target,
            *flags,
            environment=environment,
        )

    def binary(self, name: str) -> Path:
        return self.folder / "target/release" / name


def cached(
    name: str, compiler: str, sources: Sequence[Path], build: Callable[[Path], object]
) -> Path:
    """The folder that `build` fills, made again when a source or the compiler changes."""
    digest = hashlib.sha256(call(compiler, "--version").encode() + " ".join(CPP_FLAGS).encode())
    for source in sources:
        digest.update(source.read_bytes())
    folder = WORK / "peers" / name
    stamp = folder / "stamp"
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        progress(f"building {name}")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        build(folder)
        stamp.write_text(digest.hexdigest())
    return folder


def cpp_folder(program: str) -> Path:
    """Holds the program as `timed`, and as `counted` with the counting allocator."""
    source, counter = BENCHES / f"cpp/{program}.cpp", BENCHES / "cpp/live_bytes.cpp"

    def build(folder: Path) -> None:
        call("g++", *CPP_FLAGS, "-c", source, "-o", folder / "main.o")
        call("g++", folder / "main.o", "-o", folder / "timed")
        call("g++", "-O2", folder / "main.o", counter, "-o", folder / "counted")

    return cached(f"{program}.cpp", "g++", [source, counter, BENCHES / "cpp/harness.h"], build)


def java_classes() -> Path:
    sources = sorted((BENCHES / "java").glob("*.java"))
    return cached("java", "javac", sources, lambda folder: call("javac", "-d", folder, *sources))


def live_bytes(version: Version) -> int:
    """The most bytes that the C++ version holds at once. It frees each object as it dies."""
    return int(call(cpp_folder(version.program) / "counted", stdin=f"{version.size}\n").split()[-1])


def build(tribe: Path, versions: Sequence[Version]) -> dict[Version, list[str]]:
    """Builds the versions, and returns the command that starts each."""
    package = Package("programs")
    commands: dict[Version, list[str]] = {}
    binaries: set[str] = set()
    for version in versions:
        name = version.program
        if version.language is Language.CPP:
            commands[version] = [str(cpp_folder(name) / "timed")]
        elif version.language is Language.JAVA:
            commands[version] = [
                require("java"),
                "-cp",
                str(java_classes()),
                f"{name.title()}Bench",
            ]
        else:
            if version.language is Language.TRIBE:
                package.add_tribe(tribe, BENCHES / f"tribe/{name}.tribe")
            else:
                name = f"{name}_{RUST_SUFFIXES[version.language]}"
                package.add_rust(BENCHES / f"rust/{name}.rs")
            binaries.add(name)
            commands[version] = [str(package.binary(name))]
    progress(f"building in {package.folder}")
    package.build(sorted(binaries))
    return commands
