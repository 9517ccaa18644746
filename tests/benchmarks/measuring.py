"""The wall time and peak memory of a program."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0",
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # The same for Open MPI 5.
    "OMPI_MCA_pml": "ob1"}  # Open MPI would probe for networks, which one machine does not need.


@dataclass
class Measurement:
    seconds: float
    mebibytes: float
    output: str

    def find(self, pattern: str) -> float:
        return float(re.findall(pattern, self.output)[-1])

    def unknowns(self) -> float:
        return self.find(r"(\d+) unknowns")

    def bytes_each(self) -> float:
        return self.mebibytes * 2**20 / self.unknowns()

    def iterations(self) -> list[int]:
        """Those of each Newton step on the last mesh."""
        return [int(count) for count in re.findall(r"(?:GMRES|CG) (\d+)\n",
                                                   self.output.split(" unknowns\n")[-1])]

    def mean_iterations(self) -> float:
        return sum(self.iterations()) / len(self.iterations())

    def growth_from(self, smaller: "Measurement") -> str:
        seconds = self.seconds / self.unknowns() / (smaller.seconds / smaller.unknowns())
        return (f"  times the smaller mesh's: {seconds:.2f} in the time for an unknown, "
                f"{self.mean_iterations() / smaller.mean_iterations():.2f} in the iterations of a step")

    def results(self) -> dict[str, float]:
        """Those that Convecta prints last."""
        table = self.output.split("\nResults\n")[1].split("\n\n")[0]
        return {name: float(value) for name, value in re.findall(r"(?m)^  (\S+(?: \S+)*)  +(\S+)", table)}


def measure(*command: object, ranks: int = 1, environment: Mapping[str, str] = os.environ,
            launcher_options: tuple[str, ...] = ()) -> Measurement:
    """Of whole processes. The memory is the sum of their resident peaks, as GNU time gives them."""
    launcher = ["mpirun", "-np", ranks, *launcher_options] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        peaks = Path(folder) / "peaks"
        words = [*launcher, "/usr/bin/time", "--format=%M", "--append", "--output", peaks, *command]
        start = time.perf_counter()
        process = subprocess.run([str(word) for word in words], cwd=folder, env={**environment, **SETTINGS},
                                 text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise SystemExit(f"{command[0]} failed:\n{process.stdout}")
        return Measurement(seconds, sum(map(int, peaks.read_text().split())) / 1024, process.stdout)


def medians(repeats: int, *contenders: Callable[[], Measurement]) -> list[Measurement]:
    """The run of each with the median time. They take turns, so that a slow spell hits all alike."""
    rounds = [[contender() for contender in contenders] for _ in range(repeats)]
    return [sorted(runs, key=attrgetter("seconds"))[repeats // 2] for runs in zip(*rounds)]


def environment_of(prefix: Path) -> dict[str, str]:
    """That of a conda folder. It is entered once, so that micromamba's own time does not count."""
    listing = subprocess.check_output(["micromamba", "run", "--prefix", prefix, "env", "-0"], text=True)
    return dict(line.split("=", 1) for line in listing.split("\0") if "=" in line)


def instructions_of(program: Path) -> str:
    return measure(program, "--version").output.strip()
