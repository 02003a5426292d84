"""The repository's folders, and the outside programs that the benchmark calls."""

import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
WORK = TARGET / "benches"
MIB = 1 << 20

DEBIAN_PACKAGES = {"g++": "g++", "java": "default-jdk", "javac": "default-jdk", "time": "time"}


class Failure(Exception):
    """Something that stops the benchmark, worded for the user."""


def require(tool: str) -> str:
    if shutil.which(tool):
        return tool
    if tool in DEBIAN_PACKAGES:
        raise Failure(f"{tool} is missing; on Debian: apt-get install {DEBIAN_PACKAGES[tool]}")
    raise Failure(f"{tool} is missing")


def call(
    *command: str | Path, stdin: str = "", environment: Mapping[str, str] | None = None
) -> str:
    """Runs a command that must succeed, and returns its standard output."""
    require(str(command[0]))
    done = subprocess.run(
        command, input=stdin, capture_output=True, text=True, env=environment, check=False
    )
    if done.returncode != 0:
        words = " ".join(map(str, command))
        raise Failure(f"`{words}` ended with status {done.returncode}:\n{done.stderr[-4000:]}")
    return done.stdout


def progress(text: str) -> None:
    print(f".. {text}", file=sys.stderr, flush=True)


def write(path: Path, text: str) -> Path:
    """Leaves an unchanged file alone, so that what is built from it stays fresh."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text() != text:
        path.write_text(text)
    return path


def machine() -> str:
    """The hardware and the compilers that are installed, in one sentence."""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / (1 << 30)
    processor = model[1] if model else platform.machine()
    parts = [f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"]
    parts.append(" ".join(call("rustc", "-V").split()[:2]))
    if shutil.which("g++"):
        parts.append("g++ " + call("g++", "-dumpfullversion").strip())
    if shutil.which("java"):
        parts.append(" ".join(call("java", "--version").split()[:2]))
    return "; ".join(parts) + "."
