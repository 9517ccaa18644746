"""Plots error against unknowns for the first result of a study:  plot_study.py study.csv OUT.png"""

import csv
import sys

from matplotlib import pyplot


def main(table: str, picture: str) -> None:
    with open(table, newline="") as file:
        rows = list(csv.DictReader(file))
    rows = [row for row in rows if row["result"] == rows[0]["result"] and float(row["error"]) > 0]
    figure, axes = pyplot.subplots(figsize=(6.4, 4.2), layout="constrained")
    for way, marker in zip(dict.fromkeys(row["refinement"] for row in rows), "s^vo"):
        own = [row for row in rows if row["refinement"] == way]
        axes.loglog([float(row["unknowns"]) for row in own], [float(row["error"]) for row in own],
                    marker=marker, markersize=4, label=way)
    axes.set(xlabel="unknowns", ylabel="error")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:])
