"""What the sections share: their options, clocks, and commands run as a user would run them."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeVar

T = TypeVar("T")
THREADS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in THREADS} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


@dataclass(frozen=True)
class Options:
    peers: str  # the Python that has the peers
    quick: bool
    folder: Path  # for scratch files
    survey: Path | None = None  # a real POF


@dataclass(frozen=True)
class Spent:
    seconds: float  # on the wall clock
    megabytes: float | None  # peak resident memory, where the system tells it
    output: str = ""


def as_users_run_it() -> None:
    """With every core, for a section that times no peer."""
    for name in ONE_THREAD:
        os.environ.pop(name, None)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def milliseconds(action: Callable[[T], object], cases: Iterable[T]) -> float:
    """The median processor time of an action, over cases that it has not seen before."""
    times = []
    for case in cases:
        began = time.process_time()
        action(case)
        times.append(time.process_time() - began)
    return 1000 * median(times)


def python(*arguments: str | Path, cache: Path) -> Spent:
    """Run `python -m ARGUMENTS` to its end. A failure is an error, never a time."""
    command = [sys.executable, "-m", *map(str, arguments)]
    environment = os.environ | {"ALIQUOTA_CACHE": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began, megabytes = time.perf_counter(), None
        process = subprocess.Popen(command, env=environment, stdout=out, stderr=err)
        if sys.platform == "win32":
            process.wait()
        else:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        seconds = time.perf_counter() - began
        for stream in (out, err):
            stream.seek(0)
        if process.returncode:
            cause = err.read().decode(errors="replace")[-1000:]
            raise RuntimeError(f"{' '.join(command[2:])} exits {process.returncode}:\n{cause}")
        return Spent(seconds, megabytes, out.read().decode(errors="replace"))


def run_scenario(scenario: str | Path, *arguments: str | Path, cache: Path) -> Spent:
    """`aliquota run`, with all its reports."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "results")
        return python("aliquota", "run", scenario, *arguments, "--out", out, cache=cache)


def typical(runs: Iterable[Spent]) -> tuple[float, float | None]:
    """The median time and the largest memory."""
    runs = list(runs)
    peaks = [run.megabytes for run in runs if run.megabytes is not None]
    return median(run.seconds for run in runs), max(peaks, default=None)
