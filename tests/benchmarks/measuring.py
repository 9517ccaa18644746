"""The wall time and peak memory of a program."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ENVIRONMENT = os.environ | {
    "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0",
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1"}  # Open MPI would probe for networks, which one machine does not need.


@dataclass
class Measurement:
    seconds: float
    mebibytes: float
    output: str

    def find(self, pattern: str) -> float:
        return float(re.findall(pattern, self.output)[-1])


def measure(*command: object, ranks: int = 1) -> Measurement:
    """Of whole processes. The memory is the sum of their resident peaks, as GNU time gives them."""
    launcher = ["mpirun", "--oversubscribe", "-np", ranks] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        peaks = Path(folder) / "peaks"
        words = [*launcher, "/usr/bin/time", "--format=%M", "--append", "--output", peaks, *command]
        start = time.perf_counter()
        process = subprocess.run([str(word) for word in words], cwd=folder, env=ENVIRONMENT, text=True,
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise SystemExit(f"{command[0]} failed:\n{process.stdout}")
        return Measurement(seconds, sum(map(int, peaks.read_text().split())) / 1024, process.stdout)
