"""Viscoelastic laws as they stand in the literature, solved with SciPy."""

import numpy as np
from scipy.integrate import quad, solve_ivp

from harness import model

ETA, LAMBDA = 0.8, 1.5
UNIT = np.eye(3)
SHEAR = np.outer(UNIT[0], UNIT[1])
EXTENSION = np.diag([1, -0.5, -0.5])


def law(name, **entries):
    return model(name, **({"Viscosity": ETA, "Relaxation_time": LAMBDA} | entries))


def stress_law(relaxation, slip=0, eta=lambda rate: ETA, time=lambda rate: LAMBDA):
    """The rate of the stress, and the stress from the state."""
    def rate(tau, gradient):
        strain = (gradient + gradient.T) / 2
        gamma = np.sqrt(2 * np.sum(strain**2))
        effective = gradient - slip * strain
        return (effective @ tau + tau @ effective.T
                + (2 * eta(gamma) * strain - relaxation(tau)) / time(gamma))
    return rate, lambda tau, gradient: tau


def dumbbell(force):
    """The state is the conformation less the identity."""
    def rate(excess, gradient):
        c = UNIT + excess
        return gradient @ c + c @ gradient.T - force(c) / LAMBDA
    return rate, lambda excess, gradient: ETA / LAMBDA * force(UNIT + excess)


def pom_pom(stretch_time, arms):
    """The orientation has a trace of 1, so the state is  3 stretch^2 S - I  with the trace of c in its
    antisymmetric part."""
    def parts(state):
        both = UNIT + (state + state.T) / 2
        return both / np.trace(both), np.sqrt(np.trace(both) / 3), 3 * np.exp(state[0, 2] - state[2, 0])

    def rate(state, gradient):
        s, stretch, trace = parts(state)
        stretching = np.sum(gradient * s)
        turning = gradient @ s + s @ gradient.T - 2 * stretching * s - (3 * s - UNIT) / (LAMBDA * trace)
        growth = stretch * stretching - (stretch - 1) * np.exp(2 * (stretch - 1) / arms) / stretch_time
        swelling = np.outer(UNIT[0], UNIT[2]) * (2 * stretching - (1 - 3 / trace) / LAMBDA) / 2
        return 3 * stretch**2 * turning + 6 * stretch * growth * s + swelling - swelling.T
    return rate, lambda state, gradient: ETA / LAMBDA * (state + state.T) / 2


def extended_pom_pom(tau, stretch_time=0.5, arms=4, alpha=0.1, modulus=ETA / LAMBDA):
    stretch = np.sqrt(1 + np.trace(tau) / (3 * modulus))
    f = (2 * LAMBDA / stretch_time * np.exp(2 * (stretch - 1) / arms) * (1 - 1 / stretch)
         + (1 - alpha * np.trace(tau @ tau) / (3 * modulus**2)) / stretch**2)
    return alpha * tau @ tau / modulus + f * tau + modulus * (f - 1) * UNIT


def rolie_poly(rouse_time, beta):
    def rate(excess, gradient):
        c = UNIT + excess
        shrinking = np.sqrt(3 / np.trace(c))
        retraction = 2 * (1 - shrinking) / rouse_time if rouse_time else 2 * np.sum(gradient * c) / 3
        return (gradient @ c + c @ gradient.T - excess / LAMBDA
                - retraction * (c + beta * shrinking * excess))
    return rate, lambda excess, gradient: ETA / LAMBDA * excess


def general_oldroyd(retardation, mu, mu_1, mu_2):
    """The state is  lambda tau - 2 eta retardation D,  which does not jump with the rate."""
    def stress(state, gradient):
        return (state + ETA * retardation * (gradient + gradient.T)) / LAMBDA

    def rate(state, gradient):
        tau, strain, spin = stress(state, gradient), (gradient + gradient.T) / 2, (gradient - gradient.T) / 2
        return (spin @ state - state @ spin - tau - mu * np.trace(tau) * strain
                + mu_1 * (tau @ strain + strain @ tau) + 2 * ETA * (strain - mu_2 * strain @ strain))
    return rate, stress


def plastic(tau):
    size = np.sqrt(np.sum((tau - np.trace(tau) / 3 * UNIT)**2) / 2)
    return max(0, 1 - 0.2 / max(size, 1e-300)) * tau


def thinning(rate):
    return ETA * (1 + (2 * rate)**2)**-0.25


CARREAU = model("carreau", Zero_shear_viscosity=ETA, Time_constant=2, Index=0.5)
LAWS = {
    "upper": (law("maxwell"), stress_law(lambda tau: tau)),
    "lower": (law("maxwell", Derivative="lower"), stress_law(lambda tau: tau, 2)),
    "corotational": (law("maxwell", Derivative="corotational"), stress_law(lambda tau: tau, 1)),
    "oldroyd b": (law("oldroyd b"), stress_law(lambda tau: tau)),
    "oldroyd a": (law("oldroyd a"), stress_law(lambda tau: tau, 2)),
    "johnson segalman": (law("johnson segalman", Slip=0.3), stress_law(lambda tau: tau, 0.3)),
    "linear ptt": (law("ptt", Extensibility=0.2, Slip=0.1),
                   stress_law(lambda tau: (1 + 0.2 * LAMBDA / ETA * np.trace(tau)) * tau, 0.1)),
    "exponential ptt": (law("ptt", Form="exponential", Extensibility=0.2),
                        stress_law(lambda tau: np.exp(0.2 * LAMBDA / ETA * np.trace(tau)) * tau)),
    "giesekus": (law("giesekus", Mobility=0.3), stress_law(lambda tau: tau + 0.3 * LAMBDA / ETA * tau @ tau)),
    "fene p": (law("fene p", Maximum_stretch_squared=20),
               dumbbell(lambda c: 17 / (20 - np.trace(c)) * c - UNIT)),
    "fene cr": (law("fene cr", Maximum_stretch_squared=20),
                dumbbell(lambda c: 20 / (20 - np.trace(c)) * (c - UNIT))),
    "saramito": (law("saramito", Yield_stress=0.2, Viscosity_ratio=1e10), stress_law(plastic)),
    "white metzner": (model("white metzner", Viscosity=CARREAU, Modulus=ETA / LAMBDA),
                      stress_law(lambda tau: tau, 0, thinning, lambda rate: thinning(rate) * LAMBDA / ETA)),
    "white metzner, own time": (model("white metzner", Viscosity=CARREAU, Relaxation_time=LAMBDA),
                                stress_law(lambda tau: tau, 0, thinning)),
    "pom pom": (law("pom pom", Stretch_time=0.5, Arms=4), pom_pom(0.5, 4)),
    "xpp": (law("xpp", Stretch_time=0.5, Arms=4, Mobility=0.1), stress_law(extended_pom_pom)),
    "rolie poly": (law("rolie poly", Rouse_time=0.3, Constraint_release=0.7), rolie_poly(0.3, 0.7)),
    "rolie poly, no stretch": (law("rolie poly", Rouse_time=0), rolie_poly(0, 1)),
    "general oldroyd": (law("general oldroyd", Retardation_time=0.3, Trace_time=0.2, Stress_coupling_time=1.2,
                            Rate_coupling_time=0.5), general_oldroyd(0.3, 0.2, 1.2, 0.5)),
}

MEMORY = law("exponential memory")
DAMPINGS = {"wagner": (model("wagner", Exponent=0.2, Weight=0.7), lambda i: np.exp(-0.2 * np.sqrt(i))),
            "psm": (model("psm", Alpha=10, Weight=0.7), lambda i: 10 / (10 + i))}
POLYMER_MODELS = {entries["Model"] for entries, _ in LAWS.values()} | {
    "lodge", "k-bkz", "exponential memory", *DAMPINGS}


def respond(equations, gradient, times):
    """The stresses at these times, from rest, for a velocity gradient that is a function of the time."""
    rate, stress = equations
    solution = solve_ivp(lambda t, y: rate(y.reshape(3, 3), gradient(t)).ravel(), (0, times[-1]), np.zeros(9),
                         t_eval=times, method="LSODA", rtol=1e-11, atol=1e-13)
    return [stress(y.reshape(3, 3), gradient(t)) for t, y in zip(times, solution.y.T)]


def start_up(equations, gradient, times):
    return respond(equations, lambda t: gradient, times)


def integral_shear(damping, rate, power=1, modes=((ETA, LAMBDA),)):
    """The shear stress of a separable law, or its N1 for the power 2."""
    return sum(quad(lambda s: eta / time * np.exp(-s) * damping((rate * time * s)**2)
                    * (rate * time * s)**power, 0, 60)[0] for eta, time in modes)
