"""What Reddy and Gartling report of their examples, where that takes several runs or a whole history."""

import pytest
from pytest import approx

from harness import CASES, read_table

pytestmark = pytest.mark.full


def textbook(run, name, settings=None):
    """A case with other settings is not held to its own values."""
    options = ["--no-checks"] if settings else []
    return run(CASES / f"textbook/{name}.prm", *options, "--set=Output/Format=none", settings=settings)


def rises(values):
    return all(first < second for first, second in zip(values, values[1:]))


def falls(values):
    return rises(values[::-1])


def turning_points(values):
    return [b for a, b, c in zip(values, values[1:], values[2:]) if (b - a) * (c - b) < 0]


def test_the_receivers_loss_depends_on_its_configuration(run):
    bottom, uniform, eccentric, top = results = [
        textbook(run, f"solar-receiver-{name}", {"Discretization/Degree": 3})
        for name in ("hot-bottom", "uniform", "eccentric", "hot-top")]
    assert rises([result["loss"] for result in results])
    assert bottom["peak flux"] < 0.8 * uniform["peak flux"] and top["peak flux"] > 1.2 * uniform["peak flux"]


@pytest.mark.parametrize("rayleigh", [5e3, 3e4])
def test_the_receivers_loss_follows_raithby_and_hollands(run, rayleigh):
    result = textbook(run, "solar-receiver-uniform", {"Ra": rayleigh, "Discretization/Degree": 3})
    assert result["growth"] < 0
    assert result["enhancement"] == approx(2.0497 * (rayleigh / 1.2e4)**0.25, rel=0.1)


def test_the_cylinders_second_cell_swings_and_settles(run):
    result = textbook(run, "heated-cylinder-two-cells")
    for cell in ("vortex", "second cell"):
        history = [row[cell] - result[cell] for row in result.rows if row["time"] > 0.3]
        swings = [value for value in turning_points(history) if abs(value) > 1e-3]
        crests, troughs = [value for value in swings if value > 0], [-value for value in swings if value < 0]
        assert len(crests) >= 2 and len(troughs) >= 2 and falls(crests) and falls(troughs)
        assert max(abs(value) for value in history[-20:]) < 1e-3


def test_only_the_filtered_equations_raise_the_channels_efflux(run):
    boussinesq, constant, variable = (textbook(run, f"heated-channel-{name}")
                                      for name in ("boussinesq", "settled", "sutherland"))
    assert all(row["efflux"] == approx(1, abs=1e-8) for row in boussinesq.rows)
    assert 1.2 < constant["peak efflux"] < variable["peak efflux"] - 0.02
    assert [constant["efflux"], variable["efflux"]] == approx([1, 1], abs=1e-3)
    assert boussinesq["updraught"] > 1.2 * max(constant["updraught"], variable["updraught"])


def test_a_yield_stress_confines_the_flow_to_the_lid(run):
    results = [textbook(run, "bingham-lid", {"tau": tau}) for tau in (0, 0.02, 0.1, 0.5)]
    for name in ("vortex", "moving"):
        assert falls([result[name] for result in results])
    assert rises([result["rigid"] for result in results])
    profiles = [read_table(result.folder / "profile.csv") for result in results]
    assert rises([max(row["y"] for row in rows if row["velocity_x"] < 0) for rows in profiles])
    # The value of flow/lid-cavity.prm.
    assert min(row["velocity_x"] for row in profiles[0]) == approx(-0.2140424, rel=1e-3)


def test_a_narrower_film_has_a_thinner_plug_and_is_nearer_to_lubrication_theory(run):
    wide, narrow = (textbook(run, f"squeeze-film-{name}") for name in ("wide", "narrow"))
    assert narrow["plug"] < 0.6 * wide["plug"]
    assert narrow["profile error"] < wide["profile error"] / 5


def test_the_contractions_vortex_grows_over_the_books_range(run):
    rows = textbook(run, "contraction-vortex", {"S": 40, "Solver/Continuation/Report at": "0.1, 10, 20, 30",
                                                "Mesh/Global refinements": 0}).rows
    assert [row["S"] for row in rows] == approx([0.1, 10, 20, 30, 40])
    assert rises([row["vortex_length"] for row in rows])
    assert rows[-1]["vortex_length"] > 3 * rows[0]["vortex_length"]
    assert all(row["least_conformation"] > 0 for row in rows)


def test_the_thermal_cell_grows_as_the_current_falls(run):
    coarser = {"Mesh/Global refinements": 1}
    strong = run(CASES / "textbook/remelting-ingot.prm", settings=coarser)
    weaker, no_force = (textbook(run, "remelting-ingot", coarser | change)
                        for change in ({"I": 5000}, {"Materials/alloy/Relative permeability": 1e-9}))
    for name in ("thermal cell", "thermal volume"):
        assert rises([result[name] for result in (strong, weaker, no_force)])
    assert strong["lorentz volume"] > weaker["lorentz volume"] > no_force["lorentz volume"] == 0
    # The book's pool is far larger without the force. The manual says that ours is not.
    assert no_force["pool"] == approx(strong["pool"], rel=0.01)
