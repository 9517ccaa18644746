"""Bad input exits with 2, names its file, line and cause, and leaves earlier output alone."""

import re

import pytest

from harness import CAVITY, at, model, on, prm
from small_cases import channel, conduction


def material(**entries):
    return conduction({"Materials": {"solid": entries}})


def mesh(entries):
    return conduction({"Mesh": entries})


def hot(entries):
    return conduction({"Boundary conditions": {"hot": entries}})


def results(**instances):
    return conduction({"Postprocess": instances})


def continuation(entries, changes=None):
    return conduction({"Constants": {"a": 4}, "Solver": {"Continuation": entries}} | (changes or {}))


# The case, a text on the line that the message must point at, and a text in the message.
FAULTS = [
    (prm(conduction()) + "\nset Dimension = 3", "Dimension = 3", "already set at"),
    (prm(conduction()) + "\nsubsection Output", "Output", 'no "end"'),
    (prm(conduction()) + "\ninclude case.prm", "include", "includes itself"),
    (prm(conduction()) + "\ninclude absent.prm", "include", "Cannot read"),
    (conduction({"Dimension": 4}), "Dimension", "3"),
    (conduction({"Materails": {"a": {}}}), "Materails", 'Did you mean "Materials"'),
    (conduction({"Additional shared libraries": "absent.so"}), "absent", "Cannot load"),
    (conduction({"Constants": {"a": "b", "b": "a"}}), "set b", "b -> a -> b"),
    (conduction({"Constants": {"temperature": 1}}), "set temperature", "name of a field"),
    (conduction({"Discretization": {"Degree": 9}}), "Degree", "at most 8"),
    (conduction({"Physics": {"Heat transfer": None, "Heat transfr": {}}}), "transfr", "heat transfer"),
    (conduction({"Physics": {"Heat transfer": {"Heat sorce": 1}}}), "sorce", '"Heat source"'),
    (conduction({"Physics": {"Viscous heating": {}}}), "Viscous", '"velocity"'),
    (conduction({"Physics": {"Heat transfer": {"Heat source": "1/(x - x)"}}}), "Heat transfer",
     "not finite"),
    (conduction({"Initial conditions": {"temprature": 1}}), "temprature", '"temperature"'),
    (conduction({"Boundary conditions": None}), "Heat transfer", "Nothing fixes the level"),
    (conduction({"Output": {"Quantities": "viscosity"}}), "Quantities", "not known"),
    (conduction({"Dimension": "axisymetric"}), "Dimension", '"axisymmetric"'),
    (conduction({"Swirl": "true"}), "Swirl", "axisymmetric"),
    (conduction({"Dimension": "axisymmetric", "Mesh": {"Lower corner": "-1, 0"}}), "Mesh", "radius"),
    (conduction({"Time": {"End": 1, "Step": 0.1}}), "Time", "Initial conditions"),
    (conduction({"Time": {"End": -1, "Step": 0.1}}), "End", "0"),
    (conduction({"Time": {"End": 1, "Step": 0.1}, "Output": {"Times": 2}}), "Times", "at most 1"),
    (results(T=at("0, 0", "x") | {"Over time": "mean"}), "Over time", "section Time"),
    (channel({"Boundary conditions": {"in": on("left, right", "developed inflow")}}), "subsection in",
     "either Mean velocity"),
    (conduction({"Adaptivity": {"Goal": "drag"}}), "Goal", "Nothing under Postprocess"),
    (conduction({"Adaptivity": {"Cycels": 3}}), "Cycels", '"Cycles"'),
    (conduction({"Adaptivity": {"Maximum unknowns": 80}}), "Maximum", "81 unknowns"),
    (conduction({"Adaptivity": {"Indicators": {"goal oriented": {}}}}), "goal", "Adaptivity/Goal"),
    (conduction({"Adaptivity": {"Indicators": {"kelly": {"Fields": "T"}}}}), "Fields", "no field"),
    (conduction({"Adaptivity": {"Indicators": {"expression": {"Expression": "1/x"}}}}), "expression",
     "finite"),
    (conduction({"Adaptivity": {}, "Time": {"End": 1, "Step": 1}}), "Adaptivity", "without end"),
    (conduction({"Start from": "absent"}), "Start from", "Cannot read"),
    (conduction({"Mesh": {"Regions": {"part": "x < 0.5"}}, "Physics": {"Heat transfer": {
        "Regions": "part"}}, "Boundary conditions": {"hot": on("left, right", "periodic", Value=None)}}),
     "Heat transfer", "only one side"),
    (mesh({"Cells": "4"}), "Cells", "needs 2 values"),
    (mesh({"Cells": "4, 2.5"}), "Cells", "whole numbers"),
    (mesh({"Upper corner": "1, 0"}), "Upper", "above"),
    (mesh({"Global refinements": 40}), "Global", "2e9"),
    (mesh({"Transform": "x*(1.5 - x), y"}), "Transform", "inside out"),
    (mesh({"Generator": "hyper_bal"}), "Generator", '"hyper_ball"'),
    (mesh({"Cells": None, "Generator": "hyper_L", "Arguments": 1}), "Arguments", "does not take"),
    (material(Conductivity="1,5,"), "Conductivity", "empty item"),
    (material(Conductivity="1, 2, 3"), "Conductivity", "diagonal"),
    (material(Conductivity=-1), "Conductivity", "at least 0"),
    (material(Conductivity="x - 0.9"), "Conductivity", "at least 0"),
    (material(Conductivity="temprature"), "Conductivity", '"temperature"'),
    (material(Conductivity=None, Conductivty=1), "Conductivty", '"Conductivity"'),
    (material(Conductivity=None, Density=1), "subsection solid", 'lacks the property "Conductivity"'),
    (material(Conductivity="a", A="b", B="a"), "set A", "A -> B -> A"),
    (conduction({"Materials": {"second": {"Conductivity": 2}}}), "second", "both cover"),
    (hot({"Boundaries": "rigth"}), "rigth", '"right"'),
    (hot({"Value": None}), "subsection hot", '"Value" is missing'),
    (hot({"Value": "1,5"}), "1,5", "decimal mark"),
    (hot({"Value": "temperature"}), "Value = temperature", "place and time"),
    (hot({"Value": "1/(1 - y)"}), "subsection hot", "not finite at (1, 1)"),
    (hot({"Boundaries": "left, right"}), "Boundaries = left", "acts on no face"),
    (hot(on("top, right", "periodic", Value=None)), "top, right", "shifted copy"),
    (channel(), "Incompressible", "has no condition"),
    (channel({"Discretization": {"Degree": 1}}), "Incompressible", "Degree 2"),
    (channel({"Boundary conditions": {"walls": {"Boundaries": "all"},
                                      "in": on("left", "velocity", Value="y*(1 - y), 0")}}),
     "Incompressible", "net flux of 0.167"),
    (results(T=at("2, 0", "temperature")), "Point =", "outside"),
    (results(T=at("0, 0", "x") | {"Expected": 1}), "Expected", "Tolerance"),
    (results(T=at("0, 0", "x") | {"Expected": 1, "Tolerence": 1}), "Tolerence", '"Tolerance"'),
    (results(cells=at("0, 0", "x")), "subsection cells", "not free"),
    (results(a=model("formula", Expression="2*a")), "subsection a", "a -> a"),
    (continuation({"Constant": "b", "Start": 1}), "Constant =", "no constant"),
    (continuation({"Constant": "a", "Start": 1, "Report at": 5}), "Report", "not on the way"),
    (continuation({"Constant": "a", "Start": 1}, {"Mesh": {"Cells": "a, a"}}), "Constant =", "mesh"),
]


def expect_refusal(run, fault, ranks):
    case, place, cause = fault
    folder = run.folder / "earlier"
    folder.mkdir()
    (folder / "statistics.csv").write_text("earlier")
    message = run(case, output=folder, status=2, ranks=ranks).err
    lines = (run.folder / "case.prm").read_text().splitlines()
    assert message.count(cause) >= 1 and message.count("Error: ") == 1, message
    assert place in lines[int(re.search(r"case\.prm:(\d+)", message)[1]) - 1], message
    assert [file.read_text() for file in folder.iterdir()] == ["earlier"]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault[1])
def test_a_fault_is_named(run, fault):
    expect_refusal(run, fault, ranks=1)


@pytest.mark.parametrize("cause", ["includes itself", "inside out", "not finite at (1, 1)",
                                   "has no condition", "outside", "A -> B -> A"])
def test_a_fault_that_few_ranks_see_is_named_once(run, cause):
    expect_refusal(run, next(fault for fault in FAULTS if fault[2] == cause), ranks=3)


@pytest.mark.parametrize("arguments, cause", [
    ([], "No case"), (["absent.prm"], "Cannot read"), ([CAVITY, "--valdate"], '"--validate"'),
    ([CAVITY, "--set"], "needs a value"), ([CAVITY, "--set", "ra=1"], '"Ra"'),
    ([CAVITY, "--set", "Mesh/Cell=1"], '"Cells"'), (["--describe", "bouyancy"], '"buoyancy"'),
    ([CAVITY, "--output", CAVITY], "Cannot write")])
def test_a_bad_command_line_is_named(run, arguments, cause):
    assert cause in run.program(*arguments, status=2).stderr
