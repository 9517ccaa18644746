"""The headline cases meet their published values on any number of ranks and in any units."""

import pytest
from pytest import approx

from harness import CASES, CAVITY


@pytest.mark.parametrize("case, columns", [
    ("convection/heated-cavity.prm", ["Nu"]),
    ("conduction/convective-square.prm", ["T_centre", "T_corner"]),
    ("flow/cylinder-flow.prm", ["drag", "lift"]),
    ("convection/conjugate-cavity.prm", ["into_wall", "out_of_fluid"]),
])
def test_results_do_not_depend_on_the_number_of_ranks(run, case, columns):
    one, two, three = (run(CASES / case, ranks=ranks) for ranks in (1, 2, 3))
    for column in [*columns, "unknowns"]:
        assert [two[column], three[column]] == approx([one[column]] * 2, rel=1e-8)


# The tolerances are the accuracy of the published values.
@pytest.mark.parametrize("rayleigh, nusselt, tolerance", [
    (1e3, 1.1178, 5e-5), (1e4, 2.24475, 5e-5), (1e5, 4.52164, 5e-5), (1e7, 16.523, 5e-5),
])
def test_cavity_meets_the_table(run, rayleigh, nusselt, tolerance):
    assert run(CAVITY, "--no-checks", "--set", f"Ra={rayleigh}")["Nu"] == approx(nusselt, tolerance)


@pytest.mark.parametrize("settings", [
    {},
    {"L": 1e-6, "g": 9.81 * (0.02 / 1e-6)**3},
    {"L": 1e4, "g": 9.81 * (0.02 / 1e4)**3},
    {"T_cold": 0},
])
def test_water_cavity_matches_its_dimensionless_twin(run, settings):
    water = run(CASES / "convection/water-cavity.prm", "--no-checks", settings=settings)
    twin = run(CAVITY, "--no-checks", settings={"Ra": water["Rayleigh"], "Pr": water["Prandtl"]})
    assert water["Nu"] == approx(twin["Nu"], rel=1e-9)
    assert water["nonlinear_iterations"] <= twin["nonlinear_iterations"] + 3
