"""The equations of the manual, as each model's terms in f0 and f1. No term may be taken from the C++."""

from sympy import Matrix, Poly, Rational, S, Symbol, diag, eye, exp, sqrt, zeros

import pair_closures
from harness import on
from pair_case import STEP, WALLS, Case, Exact, t, text, vector, x, y
from pair_electromagnetics import Electromagnetics
from pair_solids import Solids, sym

ONE = eye(3)
THETA = Symbol("temperature")
EXPANSION = (1 + x)/4
FLOWS = ("incompressible flow", "low mach flow", "compressible flow", "given flow")
TURBULENCE = ("mixing length", "spalart allmaras", "k omega sst")


def inner(a, b):
    return sum(i*j for i, j in zip(a, b))


def jacobian(components):
    return Matrix([part.grad.T for part in components] + [[0, 0, 0]])


class Manufactured(Case, Electromagnetics, Solids):
    """The models are described in an order in which each finds what it needs of the others."""

    def __init__(self, models):
        super().__init__(models)
        self.is_gas, self.has_pores = self.has("low mach flow",
                                               "compressible flow"), self.has("porous medium")
        self.u, self.stress, self.force = vector(0), zeros(3), []
        self.F = ONE  # That of a solid on which the forces act.
        self.nu_t = self.due = self.dissipation = self.latent = S(0)
        self.J, self.B, self.free_strain = vector(0), vector(0), zeros(3)
        self.wire_current, self.wire_heat = vector(0), 0
        self.exact = {}
        self.carried_fields()
        self.fluid()
        if self.has("elasticity"):
            self.displace()
        for model in ORDER:
            if self.has(model):
                self.entries(model)
                getattr(self, model.replace(" ", "_"))()
        self.momentum()

    def known(self, expression):
        """The exact value of an expression in which the program reads its own fields."""
        return self.let(expression.xreplace(self.exact))

    def reads(self, name):
        """A field for a property to depend on, if the case has it."""
        return Symbol(name) if Symbol(name) in self.exact else S(0)

    def carried_fields(self):
        if self.has("heat transfer"):
            formula = 2 + x/2 - y/3 + x*y/4 + x**2/5 - y**2/7 + t*(1 + x/2 - y**2/3)
            self.T = self.field("temperature", formula)
            if self.has("contact resistance"):
                self.jump = t/2
                step = self.let(f"({text(self.Y)} > 0.5)") * self.jump
                self.T = Exact(self, formula)
                self.T.value = self.let(formula + step)
                self.T.formula = formula + step
                self.fields["temperature"] = [formula + step]
            self.exact[THETA] = self.T.value
        if self.has("species"):
            self.c = {"fuel": self.field("fuel", 1 + x*y/2 + y**2/4 + t*(x - S(1)/2)),
                      "ash": self.field("ash", 2 - x**2/3 + y/2 + t*(1 + x*y))}
            self.exact[Symbol("fuel")] = self.c["fuel"].value
        if self.has("material state"):
            self.exact[Symbol("age")] = self.field("age", 1 + 2*t).value
        if self.has("thixotropy"):
            self.structure = self.field("structure", S(1)/2 + x/5 - y/10 + t*x/4)
            self.exact[Symbol("structure")] = self.structure.value

    def fluid(self):
        # The polynomials meet the mass balance of a gas only at a uniform porosity.
        self.phi = S(1) if not self.has_pores else S(3)/5 if self.is_gas or self.moves else S(3)/5 + x/10
        loss = t*(1 + y)/2 if self.has("gas release") else 0
        self.density = Exact(self, (1 + t/2)*(4 + y)/3 if self.is_gas else 2 + x/5 - loss)
        self.rho = self.density.value
        mu = ((1 + y/4 + self.reads("fuel")/5 + self.reads("age")/3 + self.reads("structure")/2)
              * exp(-self.reads("temperature")/4))
        self.mu, self.share = self.known(mu), 1 + y/3 if self.has_pores else 1
        self.properties(Density=self.density.formula, Viscosity=mu)

    def carry(self, f):
        """The rate in a particle."""
        return f.rate + self.u.dot(f.grad) / self.phi

    # The mesh

    def mesh_displacement(self):
        formulas = [self.from_first(axis) - axis for axis in (x, y)]
        self.field("mesh displacement", *[self.at_first(part) for part in formulas], initial=False)
        return formulas

    def given_mesh_motion(self):
        self.entries("given mesh motion", Displacement=self.mesh_displacement(), Moves_solids="false")

    def mesh_smoothing(self):
        d = self.mesh_displacement()
        self.add("mesh smoothing", "mesh displacement", f1=Matrix(d).jacobian([x, y]))
        self.conditions["sliding"] = on("right", "mesh displacement", Value=f"free, {text(d[1])}")
        self.conditions["moved"] = on(WALLS, "mesh displacement", Value=text(*d))

    # Flow

    def velocity(self, *formulas, initial=True):
        self.parts = self.field("velocity", *formulas, initial=initial)
        self.u, self.L = vector(*[part.value for part in self.parts]), jacobian(self.parts)
        self.D = self.let(sym(self.L))
        self.v = self.let(self.u / self.phi)
        self.shear_rate = self.let(sqrt(2*inner(self.D, self.D)))
        self.stress = 2*self.share*self.mu*self.D

    def given_flow(self):
        formulas = (1 + y + x*y/2 + t*x/2, S(1)/2 + x**2/4 - y/3 + t*y)
        self.velocity(*formulas, initial=False)
        self.due = self.L.trace()
        self.entries("given flow", Velocity=[self.from_first(part) for part in formulas])

    def flow(self, model, *formulas):
        self.velocity(*formulas)
        self.p = self.field("pressure", 1 + x - 2*y + t*(1 + y), initial=model == "compressible flow")
        f = vector(1 + y, x - 2)
        rate = vector(*[part.rate for part in self.parts])
        self.add("inertia", "velocity", self.rho*(rate + self.L*self.v)/self.phi - f, -self.p.value*ONE)
        self.entries(model, Body_force=f[:2])
        self.conditions["inflow"] = on(WALLS, "velocity", Value=text(*formulas))
        self.conditions["opening"] = on("right", "traction", Value="0, 0")

    def incompressible_flow(self):
        """The mass balance needs no forcing."""
        self.flow("incompressible flow", 1 + y + x*y/2 + x/3 + t*(x + y**2),
                  S(1)/2 + x**2/4 - y**2/4 - y/3 + t*(x/2 - y))

    def gas_flow(self, model, reference_density):
        """The velocity along x is that which meets the mass balance."""
        rho, v = self.density.formula, (4 + y)*(1 + t)/8
        rate = (rho - self.earlier(rho))/STEP - (self.at_first(4 + y)/10*rho.diff(y) if self.moves else 0)
        stretching = -((self.phi*rate + (rho*v).diff(y)) / rho).xreplace({y: S(0)})
        self.flow(model, 2 + y + y**2*(1 + t)/2 + stretching*x, v)
        self.field("gas density", rho, initial=False)
        self.due = self.L.trace()
        self.stress -= 2*self.share*self.mu*self.due/3*ONE
        g = vector(1, -3)
        self.add("weight", "velocity", -(self.rho - reference_density)*g)
        self.entries(model, Gravity=g[:2])

    def low_mach_flow(self):
        self.gas_flow("low mach flow", 1)
        self.entries("low mach flow", Reference_density=1)

    def compressible_flow(self):
        self.gas_flow("compressible flow", 0)
        if self.has("heat transfer"):
            self.properties(Thermal_expansion=EXPANSION)
            self.add("pressure work", "temperature", -self.phi*EXPANSION*self.T.value*self.carry(self.p))

    def momentum(self):
        if self.has(*FLOWS):
            self.add("stress", "velocity", f1=self.stress)
        for label, force in self.force:
            self.add(label, "velocity" if self.has(*FLOWS) else "displacement", -force)
        if self.has("given flow"):
            self.terms = [term for term in self.terms if term[1] != "velocity"]

    def buoyancy(self):
        g, beta = vector(2, -3), EXPANSION
        self.force.append(("buoyancy", -self.rho*beta*(self.T.value - 1)*g))
        self.entries("buoyancy", Gravity=g[:2], Reference_temperature=1)
        self.properties(Thermal_expansion=beta)

    def porous_medium(self):
        K, forchheimer = diag(S(1)/2, S(1)/3, S(5)/12), (1 + x)/2
        mu = self.mu + (pair_closures.POLYMER_VISCOSITY if self.has("viscoelasticity") else 0)
        drag = self.let(mu*K.inv()*self.u + self.rho*forchheimer*sqrt(self.u.dot(self.u)*3/K.trace())*self.u)
        self.force.append(("drag", -drag))
        self.dissipation += drag.dot(self.u)
        self.entries("porous medium", Forchheimer_coefficient=forchheimer, Viscosity_ratio=self.share)
        self.properties(Permeability=[K[0, 0], K[1, 1]], Porosity=self.phi)

    viscoelasticity = pair_closures.viscoelasticity
    mixing_length = pair_closures.mixing_length
    spalart_allmaras = pair_closures.spalart_allmaras
    k_omega_sst = pair_closures.k_omega_sst

    def thixotropy(self):
        s, build_up = self.structure, 1 + y + self.reads("temperature")
        self.properties(**{"Build-up_rate": build_up, "Breakdown_rate": "shear_rate/2"})
        self.entries("thixotropy", Inflow_structure=s.formula)
        self.add("thixotropy", "structure",
                 self.carry(s) - self.known(build_up)*(1 - s.value) + self.shear_rate/2*s.value)

    def periodic_drive(self):
        """It needs a periodic pair, which no polynomial would meet. That is on cells with no physics."""
        self.mesh = {"Cells": "4, 2", "Lower corner": "-1, 0", "Boundaries": {
            "left": "id == -1 && abs(x) < 1e-6", "near": "x < -0.5 && y < 1e-6",
            "far": "x < -0.5 && y > 1 - 1e-6"}}
        self.regions["square"] = "x > 0"
        if not self.has("element death"):
            self.conditions["elsewhere"] = on("near, far", "periodic")
        gradient = self.field("driving gradient", 2 + t, initial=False).value
        self.entries("periodic drive", Direction="0, 1", Mean_velocity=1 + t)
        self.force.append(("drive", vector(0, gradient)))
        self.add("mean velocity", "driving gradient", 1 + t - self.u[1])

    def material_state(self):
        """Its convection is split from the step, and is exact only for a uniform state."""
        rate = 1 + x + self.reads("temperature") + Symbol("age")/2
        del self.physics["material state"]
        self.entries("age", Model="material state", Rate=rate)
        self.add("material state", "age", 2 - self.known(rate))

    # Heat and species

    def liquid_fraction(self):
        s = (THETA + 1) / 7
        return s**2 * (3 - 2*s)

    def heat_transfer(self):
        T, source = self.T, 1 + x*y
        c = 1 + x/4 + THETA/5
        k = (1 + THETA/4) * Matrix([[1, S(1)/5, 0], [S(1)/5, 2, 0], [0, 0, 0]])
        self.properties(Specific_heat=c, Conductivity=k[:2, :2])
        self.entries("heat transfer", Heat_source=source)
        if self.has("phase change"):
            c += self.liquid_fraction() * (3 - c)
        h = Poly(c, THETA).integrate().as_expr()
        self.enthalpy = self.rho * self.known(h - h.xreplace({THETA: S(1)}))
        self.capacity = self.rho * self.known(c)
        # The difference of rho h, less h times that of rho, has the earlier density.
        gain = self.let((self.known(h) - h.xreplace({THETA: T.old})) / STEP)
        storage = (self.density.old if self.is_gas else self.rho)*gain - self.capacity*self.w.dot(T.grad)
        k = self.known(k)
        deformation = self.pulled_back(k) - k
        if self.has_pores:
            self.properties(Matrix_heat_capacity=4 + y, Matrix_conductivity=3 + x)
            storage = self.phi*storage + (1 - self.phi)*(4 + y)*T.rate
            k = self.phi*k + (1 - self.phi)*(3 + x)*ONE
        self.conduction = self.let((k + deformation)*T.grad
                                   + self.capacity*self.nu_t/pair_closures.PRANDTL*T.grad)
        self.add("heat transfer", "temperature", storage + self.capacity*self.u.dot(T.grad) - source,
                 self.conduction)
        self.fix("temperature", "bottom, top")

    def contact_resistance(self):
        """What the forcing leaves of f1 is the flux through the joint, which runs along the sides."""
        self.regions["upper"] = "y > 0.5"
        self.entries("contact resistance", Around="upper", Resistance=S(2)/5)
        side = vector(*[self.from_first(axis).diff(y) for axis in (x, y)])
        self.add("contact resistance", "temperature", f1=-self.jump*5/2 * side/side[1])

    def phase_change(self):
        e = self.field("latent enthalpy", 2 + x/2 + x*y - y**2/3 + t*(1 + x), initial=False)
        f, latent_heat, solid = self.known(self.liquid_fraction()), 2 + y/2, vector(S(1)/4, -S(1)/5)
        self.add("melting", "latent enthalpy", self.phi*(e.value - f*self.rho*latent_heat))
        self.add("latent heat", "temperature",
                 self.phi*self.carry(e) + (e.value*self.due if self.is_gas else 0))
        self.latent = f*self.rho*latent_heat - self.known(
            self.liquid_fraction().xreplace({THETA: S(1)}))*self.rho*latent_heat
        self.properties(Latent_heat=latent_heat, Solidus=-1, Liquidus=6, Liquid_specific_heat=3)
        if self.has(*FLOWS):
            drag = self.let(3*(1 - f)**2 / (f**3 + Rational(1, 1000))) * (self.u - solid)
            self.force.append(("mushy zone", -drag))
            self.dissipation += drag.dot(self.u - solid)
            self.entries("phase change", Mushy_constant=3, Solid_velocity=solid[:2])

    def viscous_heating(self):
        self.add("viscous heating", "temperature", -inner(self.stress, self.L) - self.dissipation)

    def species(self):
        diffusivities, sources = [(1 + x)/2, (1 + self.reads("temperature"))/3], [y, 1 - x]
        self.entries("species", Names="fuel, ash", Diffusivity=diffusivities, Source=sources,
                     Turbulent_Schmidt_number=S(3)/5)
        for (name, c), D, source in zip(self.c.items(), diffusivities, sources):
            drive = c.grad - c.value*self.density.grad/self.rho if self.is_gas else c.grad
            self.add("species", name, self.phi*(self.carry(c) - source) + c.value*self.due,
                     (self.phi*self.known(D) + self.nu_t*5/3) * drive)
            self.fix(name)

    def reaction(self):
        rate = (1 + x)/2 * self.c["fuel"].value**Rational(3, 2)
        self.entries("reaction", Equation="2 fuel -> 3 ash", Orders=1.5, Rate_constant=(1 + x)/2)
        if self.has("heat transfer"):
            rate *= sqrt(self.T.value) * exp(-3/(2*self.T.value))
            self.entries("reaction", Temperature_exponent=0.5, Activation_energy=3, Gas_constant=2,
                         Heat_release=2 + y)
            self.add("heat of reaction", "temperature", -self.phi*(2 + y)*rate)
        self.add("reaction", "fuel", 2*self.phi*rate)
        self.add("reaction", "ash", -3*self.phi*rate)

    def flux_function(self, name, flux):
        """Its mean gradient is that of the flux, since the program refuses a net misfit as periodic."""
        wanted = self.let(vector(-flux[1], flux[0]))
        formula = self.at_first(x*(x - 1)/2 - y*(y - 1)/3)
        times = [0, STEP, 2*STEP]
        for axis, part in zip((x, y), wanted):
            slope = sum(self.mean(part, time) * (t - a)*(t - b) / ((time - a)*(time - b))
                        for time in times for a, b in [set(times) - {time}])
            formula += slope * (axis - self.from_first(axis).xreplace({x: S(0), y: S(0)}))
        self.add(name, name, f1=self.field(name, formula, initial=False).grad - wanted)

    def stream_function(self):
        self.flux_function("stream function", self.rho*self.u if self.is_gas else self.u)

    def heat_function(self):
        self.entries("heat function", Reference_temperature=1)
        self.flux_function("heat function", self.u*(self.enthalpy + self.latent) - self.conduction)

    # Solids

    def turn(self):
        return ONE if self.has(*FLOWS) else self.F

    # Models that act at one place, or change the domain

    def at_a_point(self, name, entry, value, exact, **entries):
        """The forcing has no point terms. A second instance takes off what the first gives there."""
        self.entries(name, Point="0.7, 0.4", **entries, **{entry: value})
        self.entries(f"counter to {name}", Model=name, Point="0.7, 0.4", **entries, **{entry: exact})

    def point_source(self):
        self.at_a_point("point source", "Value", -THETA**2, self.T.value**2, Field="temperature")

    def point_load(self):
        name = "velocity" if self.has(*FLOWS) else "displacement"
        self.at_a_point("point load", "Force", f"-{name}_x, -{name}_y", self.fields[name])

    def element_death(self):
        """A thin column of further cells dies at the start, and leaves the square."""
        self.mesh = {"Cells": "3, 2", "Upper corner": "3, 1", "Transform": "(x - 1)/(x < 1 ? 20 : 2), y"}
        self.entries("element death", Quantity=self.X, Below=0, Exposed_boundary="left")

    def gas_release(self):
        self.entries("gas release", Node="gas")
        self.conditions["gas"] = on("right", "gas node", Gas_constant=1, Specific_heat=3, Mass=50, Volume=9,
                                    Coefficient=0, Outside_pressure="gas_pressure")
        self.initial["gas temperature"] = 1
        rate = self.density.rate
        areas = {time: (1 + time/5)*(1 + time/10) if self.moves else 1 for time in (STEP, 2*STEP)}
        self.field("gas gained mass", -sum(STEP*area*self.mean(rate, time) for time, area in areas.items()),
                   initial=False)


ORDER = ["given mesh motion", "mesh smoothing", *FLOWS, "porous medium", "viscoelasticity",
         "elastoplasticity",
         *TURBULENCE, "thixotropy", "periodic drive", "material state", "heat transfer", "contact resistance",
         "phase change", "buoyancy", "viscous heating", "gas release",
         "species", "reaction", "stream function", "heat function", "electrostatics",
         "electric current", "magnetic field", "permanent magnet", "given current", "coil", "conductor",
         "self field", "joule heating", "thermal strain", "piezoelectricity", "electrostriction",
         "magnetostriction", "elasticity", "plastic heating", "lorentz force", "electric force",
         "point source", "point load", "element death"]
