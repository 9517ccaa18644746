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
    return rate, lambda tau: tau


def dumbbell(force):
    """The state is the conformation less the identity."""
    def rate(excess, gradient):
        c = UNIT + excess
        return gradient @ c + c @ gradient.T - force(c) / LAMBDA
    return rate, lambda excess: ETA / LAMBDA * force(UNIT + excess)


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
}

MEMORY = law("exponential memory")
DAMPINGS = {"wagner": (model("wagner", Exponent=0.2, Weight=0.7), lambda i: np.exp(-0.2 * np.sqrt(i))),
            "psm": (model("psm", Alpha=10, Weight=0.7), lambda i: 10 / (10 + i))}
POLYMER_MODELS = {entries["Model"] for entries, _ in LAWS.values()} | {
    "lodge", "k-bkz", "exponential memory", *DAMPINGS}


def start_up(equations, gradient, times):
    rate, stress = equations
    solution = solve_ivp(lambda t, y: rate(y.reshape(3, 3), gradient).ravel(), (0, times[-1]), np.zeros(9),
                         t_eval=times, method="LSODA", rtol=1e-11, atol=1e-13)
    return [stress(y.reshape(3, 3)) for y in solution.y.T]


def integral_shear(damping, rate, power=1, modes=((ETA, LAMBDA),)):
    """The shear stress of a separable law, or its N1 for the power 2."""
    return sum(quad(lambda s: eta / time * np.exp(-s) * damping((rate * time * s)**2)
                    * (rate * time * s)**power, 0, 60)[0] for eta, time in modes)
