"""Writes cases from nested dictionaries, runs the program on them, and reads its output."""

import atexit
import csv
import functools
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CONVECTA_BUILD", ROOT / "build"))
CASES = ROOT / "prm-files"
CAVITY = CASES / "convection/heated-cavity.prm"

ENVIRONMENT = os.environ | {
    "CONVECTA_CACHE": str(BUILD / "tests/plugin-cache"),
    "OPENBLAS_NUM_THREADS": "1",  # Its idle threads would spin at each start, beside other tests.
    "HWLOC_COMPONENTS": "-linux:pci,-linux:io,-pci",  # mpirun need not list the machine's devices.
    "HWLOC_PLUGINS_PATH": "",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # The same for Open MPI 5.
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def prm(tree):
    lines = []
    for key, value in tree.items():
        if isinstance(value, dict):
            lines += [f"subsection {key}", prm(value), "end"]
        elif value is not None:
            lines.append(f"set {key} = {value}")
    return "\n".join(lines)


def merged(base, changes):
    """None removes an entry or a section."""
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both else value
    return result


def model(name, **entries):
    """An instance. Underscores in the names of its entries stand for spaces."""
    return {"Model": name} | {key.replace("_", " "): value for key, value in entries.items()}


def on(boundaries, name, **entries):
    return model(name, Boundaries=boundaries, **entries)


def error(field, exact, **entries):
    return model("error norm", Field=field, Exact=exact, **entries)


def at(point, expression):
    return model("point value", Point=point, Expression=expression)


def text(*expressions):
    """SymPy's expressions as the value of an entry."""
    return ", ".join(str(item).replace("**", "^") for item in expressions)


def read_table(path):
    with open(path, newline="") as file:
        return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


@functools.cache
def warm_start():
    """Starts the server of tests/warm_start, and returns the launcher that hands a run to it."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    address = os.path.join(folder, "socket")
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind(address)
        listener.listen()
        server = subprocess.Popen([BUILD / "warm_start"], stdin=listener, env=ENVIRONMENT)
    atexit.register(server.kill)
    return [sys.executable, "-I", "-S", ROOT / "tests/warm_start/client.py", address]


def command(ranks, program="convecta", launcher=()):
    """A lone process gives way. Else the ranks of another test would wait out its turn at each message."""
    starter = ["mpirun", "-np", str(ranks)] if ranks > 1 else [shutil.which("nice"), "-n", "5"]
    return [*starter, *launcher, BUILD / program]


class Result:
    def __init__(self, process, folder):
        self.out, self.err, self.folder = process.stdout, process.stderr, folder

    @property
    def rows(self):
        return read_table(self.folder / "statistics.csv")

    @property
    def krylov_iterations(self):
        """Those of each step on the last mesh."""
        last_mesh = self.out.split(" unknowns\n")[-1]
        return [int(count) for count in re.findall(r"(?:GMRES|CG|BiCGStab) (\d+)\n", last_mesh)]

    def __getitem__(self, column):
        return self.rows[-1][column]


class Runner:
    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def program(self, *arguments, ranks=1, status=0, environment=None, launcher=()):
        if not launcher and not environment:
            launcher = warm_start()
        process = subprocess.run([*command(ranks, launcher=launcher), *arguments],
                                 cwd=self.folder, env=ENVIRONMENT | (environment or {}),
                                 text=True, capture_output=True, timeout=900)
        assert process.returncode in (status if isinstance(status, tuple) else (status,)), \
            process.stdout[-3000:] + process.stderr
        return process

    def __call__(self, case, *options, settings=None, output=None, **keywords):
        """`case` is a dictionary, the text of a file, or a path."""
        if not isinstance(case, Path):
            content = case if isinstance(case, str) else prm(case)
            case = self.folder / "case.prm"
            case.write_text(content + "\n")
        self.count += 1
        output = output or self.folder / f"output-{self.count}"
        overrides = [f"--set={name}={value}" for name, value in (settings or {}).items()]
        return Result(self.program(case, "--output", output, *overrides, *options, **keywords),
                      output)
