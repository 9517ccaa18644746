"""The solids of pair_models.py, as the manual states them."""

from sympy import Matrix, S, diag, eye, sqrt, zeros

from harness import model, on
from pair_case import STEP, WALLS, t, text, vector, x, y

ONE = eye(3)
DISPLACEMENT = (x/10 + y**2/15 + x*y/20 + t*y/5, x**2/12 - y/20 + t*x*y/6)
POISSON = S(3)/10
HARDENING = 4
CREEP_VISCOSITY = S(3)/2


def sym(tensor):
    return (tensor + tensor.T) / 2


def dev(tensor):
    return tensor - tensor.trace()/3*ONE


def inverse_in_plane(tensor):
    area = tensor[0, 0]*tensor[1, 1] - tensor[0, 1]*tensor[1, 0]
    return diag(tensor[:2, :2].adjugate() / area, 1/tensor[2, 2]), area


class Solids:
    """The solid has Saint Venant and Kirchhoff's law, which has all the terms of finite strain. With plastic
    heating it has a small strain, and yields."""

    def displace(self):
        d = self.field("displacement", *DISPLACEMENT)
        self.H = self.let(Matrix([d[0].grad.T, d[1].grad.T, [0, 0, 0]]))
        if not self.has("plastic heating"):
            self.F = self.let(ONE + self.H)

    def pulled_back(self, k):
        """The root of C follows from the theorem of Cayley and Hamilton."""
        if self.F == ONE:
            return k
        C = self.let(self.F.T*self.F)
        J = self.let(inverse_in_plane(self.F)[1])
        U = self.let(diag((C[:2, :2] + J*eye(2)) / self.let(sqrt(C[0, 0] + C[1, 1] + 2*J)), 1))
        inverse = self.let(inverse_in_plane(U)[0])
        return self.let(J*self.let(inverse*k)*inverse)

    def thermal_strain(self):
        alpha = diag((1 + x)/40, S(1)/30, S(1)/50)
        self.free_strain += alpha * (self.T.value - 1)
        self.entries("thermal strain", Reference_temperature=1)
        self.properties(Linear_expansion=alpha.diagonal())

    def piezoelectric_strain(self, E):
        p = vector(3, 4) / 5
        along = E.dot(p)
        d33, d31, d15 = S(1)/20, -S(1)/50, S(1)/15
        self.entries("piezoelectricity", Poling="3, 4", d33=d33, d31=d31, d15=d15)
        return d31*along*ONE + (d33 - d31)*along*p*p.T + d15*sym((E - along*p)*p.T)

    def piezoelectricity(self):
        self.free_strain += self.piezoelectric_strain(-self.V.grad)

    def striction(self, name, first, second):
        a, b = (1 + y)/100, -S(1)/300
        self.entries(name, Longitudinal=a, Transverse=b)
        return (a - b)*sym(first*second.T) + b*first.dot(second)*ONE

    def electrostriction(self):
        self.free_strain += self.striction("electrostriction", self.V.grad, self.V.grad)

    def magnetostriction(self):
        strain = self.let(self.striction("magnetostriction", self.let(self.B), self.let(self.B)))
        self.free_strain += strain

    def hooke(self, young, e):
        return self.let(young/(1 + POISSON) * (e + POISSON/(1 - 2*POISSON)*e.trace()*ONE))

    def finite_stress(self, young):
        G = self.let(ONE + self.free_strain)
        volume = self.let(G.det(method="berkowitz"))
        inverse = self.let(G.adjugate(method="berkowitz") / volume)
        elastic = self.let(self.F*inverse)
        stress = self.hooke(young, self.let((elastic.T*elastic - ONE) / 2))
        return self.let(volume * self.let(inverse*stress) * inverse)

    def plastic_stress(self, young):
        """One radial return at the start, and one for each of the two steps. The switches between them read
        the place, so that they are not taken for jumps of a load."""
        strength = S(1)/2 + self.reads("temperature")/10
        self.properties(Plasticity={"Model": "von mises", "Yield stress": strength,
                                    "Hardening modulus": HARDENING})
        self.entries("elasticity", Element="plain")
        strain = self.let(sym(self.H) - self.free_strain)
        plastic, total = zeros(3), S(0)
        for back in (2, 1, 0):
            mu, Y = self.delayed(young/(2 + 2*POISSON), back), self.delayed(self.known(strength), back)
            trial = self.let(dev(self.delayed(strain, back) - plastic))
            size = self.let(sqrt(2*sum(entry**2 for entry in trial)/3))
            excess = self.let((3*mu*size - Y - HARDENING*total) / (3*mu + HARDENING))
            gain = self.let(f"(t + 0*x > {text((back - S(1)/2)*STEP)})*max({excess}, 0)")
            self.plastic_power = gain * (Y + HARDENING*(total + gain/2)) / STEP
            plastic, total = self.let(plastic + gain/size*trial), self.let(total + gain)
        return self.hooke(young, strain - plastic)

    def elasticity(self):
        young, is_plastic = 20 + 4*x - self.reads("temperature"), self.has("plastic heating")
        stress = (self.plastic_stress if is_plastic else self.finite_stress)(self.known(young))
        f, g = vector(y, 1 - x), vector(S(1)/2, -1)
        self.add("elasticity", "displacement", -f - self.rho*g, self.F*stress)
        if self.has("piezoelectricity"):
            strains = [self.piezoelectric_strain(ONE[:, i]) for i in range(2)]
            self.add("polarization", "electric potential",
                     f1=-vector(*[(stress*strain).trace() for strain in strains]))
        if self.has("electrostriction"):
            strains = [2*self.striction("electrostriction", self.V.grad, ONE[:, i]) for i in range(2)]
            self.add("striction", "electric potential",
                     f1=vector(*[(stress*strain).trace() for strain in strains]))
        self.entries("elasticity", Body_force=f[:2], Gravity=g[:2])
        self.properties(Elasticity={"Model": "hooke" if is_plastic else "st venant kirchhoff",
                                    "Young modulus": young, "Poisson ratio": POISSON})
        self.conditions["held"] = on(WALLS, "displacement", Value=text(*DISPLACEMENT))

    def elastoplasticity(self):
        """A solid this stiff forgets its past, whose convection would not be exact. It creeps as a fluid."""
        stress = 2*CREEP_VISCOSITY*dev(self.D)
        self.stress += stress
        self.plastic_power = (stress*self.D).trace()
        self.material["Elasticity"] = model("hooke", Young_modulus=1e11, Poisson_ratio=0.5)
        self.material["Creep"] = model("norton", Rate=1, Reference_stress=text(3*CREEP_VISCOSITY), Exponent=1)

    def plastic_heating(self):
        self.entries("plastic heating", Fraction=(1 + x)/2)
        self.add("plastic heating", "temperature", -(1 + x)/2*self.plastic_power)
