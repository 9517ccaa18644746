"""Renews the manual's table of results and its gallery, from the runs of `ctest -L verification`.

    /usr/bin/python3 tools/write_verification.py build
"""

import csv
import re
import subprocess
import sys
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
HEADING = "| case | result | value | reference | relative error |\n| --- | --- | --- | --- | --- |\n"


def rows_of(case: Path, output: Path) -> list[str]:
    with open(output / "results.csv", newline="") as file:
        checked = [row for row in csv.DictReader(file) if row["check"]]
    has_failed = "The run failed" in (output / "report.html").read_text()
    if has_failed or any("MISSED" in row["check"] for row in checked):
        sys.exit(f"{case} has not passed.")
    lines: list[str] = []
    for row in checked:
        name = "" if lines else f"[{case.with_suffix('')}](../prm-files/{case})"
        if row["expected"]:
            cells = [f"{float(row['value']):.8g}", f"{float(row['expected']):.8g}",
                     f"{float(row['error']):.0e}"]
        else:
            cells = [f"{float(row['value']):.3g}", ", ".join(re.findall(r"(at \w+ \S+): ok", row["check"])),
                     ""]
        lines.append("| " + " | ".join([name, row["result"], *cells]) + " |\n")
    return lines


def write_table(build: Path) -> None:
    cases = sorted(path.relative_to(ROOT / "prm-files") for path in (ROOT / "prm-files").rglob("*.prm"))
    table = HEADING + "".join(line for case in cases for line in rows_of(case, build / "verification" / case))
    page = ROOT / "doc/verification.md"
    page.write_text(page.read_text().split(HEADING)[0] + table)


def draw_gallery(build: Path) -> None:
    """Each picture names its field, and links to its case."""
    for field, picture, case in re.findall(r"\[!\[(.*?)\]\((.*?)\)\]\(\.\./prm-files/(.*?)\)",
                                           (ROOT / "doc/gallery.md").read_text()):
        path = ROOT / "doc" / picture
        subprocess.run([build / "convecta", "view", build / "verification" / case, "--field", field, "--png",
                        path], check=True)
        small = Image.open(path).convert("RGB").resize((450, 350), Image.Resampling.LANCZOS)
        small.quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    write_table(Path(sys.argv[1]))
    draw_gallery(Path(sys.argv[1]))
