"""The longer models of pair_models.py: turbulence, a polymer and a solid, as the manual states them."""

import functools

import sympy
from sympy import Function, Matrix, S, exp, eye, sqrt, tanh

from harness import on
from pair_case import t, text, x, y

ONE = eye(3)
KAPPA, PRANDTL = 0.41, S(4)/5
POLYMER_VISCOSITY, RELAXATION_TIME = S(3)/4, S(1)/2
least, most = Function("min"), Function("max")  # SymPy's own are slow to compare their arguments.


def wall_distance(case):
    psi = case.field("wall potential", 6 + x - y + x*y/2 - x**2/3, initial=False)
    case.add("wall distance", "wall potential", -1, psi.grad)
    case.fix("wall potential")
    slope = case.let(sqrt(psi.grad.dot(psi.grad)))
    half_gap = case.let(sqrt(slope**2 + 2*psi.value))
    return case.let(half_gap - slope), half_gap, case.let(case.mu / case.rho)


def eddies(case, model, nu_t):
    case.nu_t = case.let(nu_t)
    case.stress += 2*case.rho*case.nu_t*(case.D - case.L.trace()/3*ONE)
    case.entries(model, Turbulent_Prandtl_number=PRANDTL)
    if model != "mixing length":  # Those terms depend on the mesh, so no polynomial is exact with them.
        case.entries(model, Stabilize="false")


def transport(case, name, field, source, diffusivity):
    case.add(name, name, case.rho*(case.carry(field) - source), case.rho*diffusivity*field.grad)
    case.fix(name)


def mixing_length(case):
    d, half_gap, nu = wall_distance(case)
    length = case.let(0.11*half_gap * tanh(KAPPA*d / (0.11*half_gap)))
    nu_t = 0
    for _ in range(12):  # Each iteration gains about a digit.
        nu_t = case.let((length * (1 - exp(-d*sqrt((nu + nu_t)*case.shear_rate) / nu / 26)))**2
                        * case.shear_rate)
    eddies(case, "mixing length", nu_t)


def spalart_allmaras(case):
    d, _, nu = wall_distance(case)
    field = case.field("spalart viscosity", 1 + x/2 + y**2/3 - x*y/4 + t*(1 + y)/2)
    n, sigma, c_b1, c_b2 = field.value, S(2)/3, 0.1355, 0.622
    chi = case.let(n / nu)
    f_v1 = case.let(chi**3 / (chi**3 + 7.1**3))
    W = case.let(sqrt((case.L[0, 1] - case.L[1, 0])**2 + 1e-30))
    E = case.let(n * (1 - chi/(1 + chi*f_v1)) / (KAPPA*d)**2)
    is_low = case.let(f"({E} < -0.7*{W})")
    modified = case.let(W + (1 - is_low)*E + is_low*W*(0.49*W + 0.9*E)/(-0.5*W - E))
    r = case.let(least(n / (modified*(KAPPA*d)**2), 10))
    g = case.let(r + 0.3*(r**6 - r))
    destruction = (c_b1/KAPPA**2 + (1 + c_b2)/sigma) * g*(65/(g**6 + 64))**(S(1)/6) * (n/d)**2
    transport(case, "spalart viscosity", field,
              c_b1*modified*n - destruction + c_b2*field.grad.dot(field.grad)/sigma, (nu + n)/sigma)
    eddies(case, "spalart allmaras", n*f_v1)


def k_omega_sst(case):
    d, _, nu = wall_distance(case)
    k = case.field("turbulent energy", 20 + 3*x + 2*y + x*y + t*(1 + y))
    w = case.field("log omega", 3*x + y + y**2/10 + t*x/2)  # Wide, to reach the limiters and the blending.
    omega = case.let(exp(w.value))
    a, b = case.let(sqrt(k.value) / (0.09*omega*d)), case.let(500*nu / (d**2*omega))
    cross = case.let(2*0.856*k.grad.dot(w.grad))
    F1 = case.let(tanh(least(most(a, b), 4*0.856*k.value / (cross*d**2))**4))
    nu_t = case.let(k.value / most(omega, case.shear_rate*tanh(most(2*a, b)**2) / 0.31))
    P = case.let(least(case.shear_rate**2, 10*0.09*omega*k.value / nu_t))
    sigma_k, sigma_w, alpha, beta = (F1*inner + (1 - F1)*outer for inner, outer in
                                     [(0.85, 1), (0.5, 0.856), (5/9, 0.44), (0.075, 0.0828)])
    transport(case, "turbulent energy", k, nu_t*P - 0.09*omega*k.value, nu + sigma_k*nu_t)
    diffusivity = case.let(nu + sigma_w*nu_t)
    transport(case, "log omega", w,
              (alpha*P + (1 - F1)*cross)/omega - beta*omega + diffusivity*w.grad.dot(w.grad), diffusivity)
    eddies(case, "k omega sst", nu_t)


@functools.cache
def stress_of_logarithm():
    """The symbols xx, yy and xy of X, those entries of s, and ds/dX."""
    X = a, b, c = sympy.symbols("a b c")
    kappa = RELAXATION_TIME / POLYMER_VISCOSITY
    radius = sqrt((a - b)**2/4 + c**2)
    traceless = Matrix([(a - b)/2, (b - a)/2, c])
    identity = Matrix([1, 1, 0])
    conformation = exp(kappa*(a + b)/2) * (sympy.cosh(kappa*radius)*identity
                                           + sympy.sinh(kappa*radius)/radius*traceless)
    s = (conformation - identity) / kappa
    return X, s, s.jacobian(X)


def viscoelasticity(case):
    """One mode of Oldroyd B, with the default logarithm and DEVSS-G. G is exact, and needs no forcing."""
    eta, time = POLYMER_VISCOSITY, RELAXATION_TIME
    formulas = (1 + x/2 - y/4 + t*(1 + y)/2, -S(1)/4 + y/3 + t*x/4, S(1)/2 - x/3 + y/5 + t/2)
    X = case.field("log state 1", *formulas)
    symbols, s, slope = stress_of_logarithm()
    inflow = s.xreplace(dict(zip(symbols, formulas)))
    s, slope = (case.let(item.xreplace({symbol: part.value for symbol, part in zip(symbols, X)}))
                for item in (s, slope))
    s = Matrix([[s[0], s[2], 0], [s[2], s[1], 0], [0, 0, 0]])
    rest = s - time*(case.L*s + s*case.L.T) - 2*eta*case.D
    rest = case.let(Matrix([rest[0, 0], rest[1, 1], rest[0, 1]]))
    columns = [slope[:, j] for j in range(3)]
    inverse = case.let(Matrix([columns[j - 2].cross(columns[j - 1]).T for j in range(3)]))
    rest = inverse*rest / case.let(inverse[0, :].dot(columns[0]))
    case.add("polymer", "log state 1", [time*case.carry(part) + term for part, term in zip(X, rest)])
    case.stress += case.share*s
    case.properties(Polymer={"Model": "oldroyd b", "Viscosity": eta, "Relaxation time": time})
    case.conditions["entering"] = on("all", "polymer stress", **dict(zip(("xx", "yy", "xy"),
                                                                         map(text, inflow))))
