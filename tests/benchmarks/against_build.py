#!/usr/bin/python3
"""Times two builds of Convecta in turn, and compares their results. Use a quiet machine.

The other may be an earlier commit, a build for other instructions, or the program of a .deb.
"""

import argparse
from functools import partial
from pathlib import Path

from measuring import ROOT, instructions_of, measure, medians

CASES = {
    "cavity": ["convection/heated-cavity.prm", "Discretization/Degree=2", "Mesh/Global refinements=4"],
    "cube": ["convection/heated-cube.prm"],
    "cylinder": ["viscoelastic/oldroyd-cylinder.prm"],
    "bingham": ["flow/bingham-cavity.prm"],
    "transient": ["flow/unsteady-cylinder.prm", "Time/End=0.5"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other program")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--only", action="append", choices=CASES)
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="the median counts")
    arguments = parser.parse_args()
    programs = [arguments.build.resolve() / "convecta", arguments.other.resolve()]
    print(f"This build. {instructions_of(programs[0])}\nThe other.  {instructions_of(programs[1])}")
    print(f"{'':10}{'this, s':>9}{'other, s':>10}{'other/this':>12}{'MiB':>7}{'MiB':>7}   results differ by")
    for name in arguments.only or CASES:
        file, *entries = CASES[name]
        words = [ROOT / "prm-files" / file, "--no-checks", *(f"--set={entry}" for entry in entries)]
        ours, other = medians(arguments.repeats, *(
            partial(measure, program, *words, ranks=arguments.ranks) for program in programs))
        difference = max(abs(other.results()[result] / value - 1) for result, value in ours.results().items())
        print(f"{name:10}{ours.seconds:9.2f}{other.seconds:10.2f}{other.seconds / ours.seconds:12.2f}"
              f"{ours.mebibytes:7.0f}{other.mebibytes:7.0f}   {difference:.0e}", flush=True)


if __name__ == "__main__":
    main()
