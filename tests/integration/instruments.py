"""Writes tests in the layouts of three rheometers' programs.

A test is a title and its columns, each a name, a unit and its values.
"""

import numpy as np


def rows_of(columns, mark="."):
    count = max(np.size(values) for _, _, values in columns)
    return [[cell if isinstance(cell, str) else f"{cell:.7g}".replace(".", mark) for cell in row]
            for row in zip(*([values] * count if np.ndim(values) == 0 else values for _, _,
                             values in columns))]


def trios(path, tests):
    lines = ["Filename\tmelt 12", "Instrument name\tDHR", "Run date\t3/4/2021", "Geometry name\t25 mm plate",
             "Sample notes\tMade up, for 2 or 3 tests", "", "[Geometry]", "Diameter\t25 mm", "Gap\t1000 µm"]
    for number, (title, columns) in enumerate(tests, 1):
        rows = rows_of(columns)
        lines += ["", "[step]", f"{title} - {number}", f"Number of points\t{len(rows)}",
                  *("\t".join(row) for row in [*zip(*(column[:2] for column in columns)), *rows])]
    path.write_text("\r\n".join([*lines, ""]), encoding="cp1252", newline="")


def rheocompass(path, tests):
    lines = ["Project:\tMade up", "", "Test:\tmelt 12, run 2", "", f"Result:\t{tests[0][0]} 1", ""]
    for number, (_, columns) in enumerate(tests, 1):
        rows = rows_of(columns, ",")
        names, units = zip(*(column[:2] for column in columns))
        lines += [f"Interval and data points:\t{number}\t{len(rows)}",
                  "\t".join(["Interval data:", "Point No.", *names, "Status"]), "\t" * (len(names) + 2),
                  "\t".join(["", "", *(f"[{unit}]" for unit in units), ""]),
                  *("\t".join(["", str(i), *row, "Dy_auto"]) for i, row in enumerate(rows, 1))]
    path.write_text("\r\n".join([*lines, ""]), encoding="utf-16", newline="")


def rspace(path, tests):
    """All tests share one table, in which each leaves the others' columns empty."""
    headings = list(dict.fromkeys(f"{name}({unit})" for _, columns in tests for name, unit, _ in columns))
    lines = [";".join(["Sample Description", "Action Name", *headings])]
    for title, columns in tests:
        for row in rows_of(columns, ","):
            cells = {f"{name}({unit})": cell for (name, unit, _), cell in zip(columns, row)}
            lines.append(";".join(["made-up melt", title, *(cells.get(heading, "") for heading in headings)]))
    path.write_text("\r\n".join([*lines, ""]), encoding="cp1252", newline="")
