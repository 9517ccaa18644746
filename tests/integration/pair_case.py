"""A manufactured case for any set of models, to which pair_models.py adds the equations.

Each field is a polynomial that lies in its finite element space, also on the moved mesh. Rates are those of
backward Euler. The plugin `forcing` subtracts the f0 and f1 of that solution, so the program must find it to
the tolerance of its solver. That leaves no flux on a boundary without a condition, so the fluxes there are
checked too.
"""

import functools
import math

import sympy
from sympy import Matrix, Rational, S, Symbol

from harness import ROOT, error, on

x, y, t = sympy.symbols("x y t")
STEP = Rational(1, 10)  # The one step of a case is two of these.
WALLS = "left, bottom, top"
AXES = (x, y)


def text(*expressions):
    """As that of the harness, but without the time to sort the terms."""
    return ", ".join(sympy.sstr(item, order="none").replace("**", "^") for item in expressions)


def vector(*components):
    return Matrix([*components, 0, 0][:3])


def moved(time):
    """An affine map keeps the polynomials. This one also keeps the ratios of 4 + y, and level lines."""
    return {x: x + time*(x/5 + y/4 + S(1)/7), y: y + time*(4 + y)/10}


FIRST_Y = (y - 2*t/5) / (1 + t/10)
FIRST_PLACE = {x: (x - t*(FIRST_Y/4 + S(1)/7)) / (1 + t/5), y: FIRST_Y}
MESH_VELOCITY = [moved(t)[axis].diff(t).xreplace(FIRST_PLACE) for axis in AXES]
EARLIER_PLACE = {axis: moved(t - STEP)[axis].xreplace(FIRST_PLACE) for axis in AXES}


@functools.cache
def derivative(expression, variable):
    return sympy.diff(expression, variable)


class Exact:
    """A scalar with its gradient, its value a step ago at the same node, and its rate at a fixed place."""

    def __init__(self, case, formula):
        self.case, self.formula = case, S(formula)
        self.value = case.let(self.formula)
        self.grad = case.let(vector(*[derivative(self.formula, axis) for axis in AXES]))

    @property
    def old(self):
        return self.case.let(self.case.earlier(self.formula))

    @property
    def rate(self):
        return self.case.let((self.value - self.old) / STEP - self.case.w.dot(self.grad))


class Case:
    def __init__(self, models):
        self.models = models
        self.moves = self.has("mesh smoothing", "given mesh motion")
        self.names, self.fields, self.terms, self.scales = {}, {}, [], {}
        self.physics, self.material, self.conditions, self.initial, self.regions = {}, {}, {}, {}, {}
        self.mesh = {"Cells": "2, 2"}
        self.w = self.let(vector(*MESH_VELOCITY)) if self.moves else vector(0)
        self.X, self.Y = (self.at_first(axis) for axis in AXES)

    def has(self, *models):
        return any(model in self.models for model in models)

    def let(self, expression):
        """Names an expression under Functions, which keeps those that use it short."""
        if isinstance(expression, sympy.MatrixBase):
            return expression.applyfunc(self.let)
        if not isinstance(expression, str) and S(expression).is_Atom:
            return S(expression)
        return self.names.setdefault(expression, Symbol(f"s{len(self.names)}"))

    def at_first(self, expression):
        """A formula in the place before the mesh moved, as one in the present place."""
        return expression.xreplace(FIRST_PLACE) if self.moves else expression

    def from_first(self, expression):
        """The reverse."""
        return expression.xreplace(moved(t)) if self.moves else expression

    def earlier(self, formula):
        return formula.xreplace({t: t - STEP} | (EARLIER_PLACE if self.moves else {}))

    def delayed(self, expression, steps):
        """Its value that many steps ago, at the same place."""
        if isinstance(expression, sympy.MatrixBase):
            return expression.applyfunc(lambda entry: self.delayed(entry, steps))
        meanings = {name: item for item, name in self.names.items() if not isinstance(item, str)}
        inner = {name: self.delayed(meanings[name], steps)
                 for name in expression.free_symbols & set(meanings)}
        return self.let(expression.xreplace(inner | {t: t - steps*STEP}))

    def field(self, name, *formulas, initial=True, scale=1):
        self.fields[name], self.scales[name] = formulas, scale
        if initial:
            self.initial[name] = text(*[S(formula).xreplace({t: S(0)}) for formula in formulas])
        exact = [Exact(self, formula) for formula in formulas]
        return exact if len(exact) > 1 else exact[0]

    def fix(self, name, boundaries=WALLS):
        self.conditions[f"fixed {name}"] = on(boundaries, "fixed value", Field=name,
                                              Value=text(*self.fields[name]))

    def entries(self, model, **entries):
        self.physics.setdefault(model, {}).update(self.written(entries))

    def properties(self, **entries):
        self.material.update(self.written(entries))

    @staticmethod
    def written(entries):
        def value(item):
            if isinstance(item, dict):
                return Case.written(item)
            return item if isinstance(item, str) else text(*item if hasattr(item, "__len__") else [item])
        return {key.replace("_", " "): value(item) for key, item in entries.items()}

    def add(self, label, field, f0=0, f1=0):
        """f1 has a row for each component; that of a scalar may be a vector."""
        count = len(self.fields[field])
        f0 = list(f0)[:count] if isinstance(f0, (list, sympy.MatrixBase)) else [f0] * count
        f1 = sympy.zeros(count, 2) if f1 == 0 else (f1.T if f1.cols == 1 else f1)[:count, :2]
        self.terms.append((label, field, f0, list(f1)))

    def mean(self, expression, time):
        """Over the mesh, by Gauss's rule on each cell."""
        code = compile("\n".join(f"{name} = {formula}".replace("^", "**")
                                 for name, formula in self.functions().items()), "functions", "exec")
        rule = [(middle + sign*math.sqrt(3/7 + side*2/7*math.sqrt(6/5))/4, (18 - side*math.sqrt(30))/144)
                for middle in (0.25, 0.75) for sign in (1, -1) for side in (1, -1)]
        total = 0
        for a, first in rule:
            for b, second in rule:
                place = {str(axis): float(self.from_first(axis).xreplace({x: a, y: b, t: time}))
                         for axis in AXES}
                values = vars(math) | place | {"t": float(time)}
                exec(code, values)
                total += first * second * values[str(expression)]
        return total

    def functions(self):
        return {str(name): item if isinstance(item, str) else text(item) for item, name in self.names.items()}

    def tree(self, without=None):
        """`without` is the label of terms to leave out of the forcing."""
        within = {"Regions": "square"} if "square" in self.regions else {}
        physics = {name: entries | ({} if name == "contact resistance" else within) for name,
                   entries in self.physics.items()}
        for name in self.fields:
            terms = [term[2:] for term in self.terms if term[1] == name and term[0] != without]
            if terms:
                f0, f1 = ([sympy.Add(*parts) for parts in zip(*side)] for side in zip(*terms))
                physics[f"forcing of {name}"] = {"Model": "forcing", "Field": name,
                                                 "f0": text(*f0), "f1": text(*f1)}
        return {
            "Dimension": 2,
            "Additional shared libraries": ROOT / "tests/plugins/forcing.cc",
            "Functions": self.functions(),
            "Mesh": self.mesh | {"Regions": self.regions},
            "Physics": physics,
            "Materials": {"all of it": self.material},
            "Boundary conditions": self.conditions,
            "Initial conditions": self.initial,
            "Time": {"Scheme": "backward euler", "Step": text(2*STEP), "End": text(2*STEP)},
            "Output": {"Format": "none"},
            "Postprocess": {f"error of {name}": error(name, text(*formulas), Scale=1/self.scales[name])
                            for name, formulas in self.fields.items()},
        }
