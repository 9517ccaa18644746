#include "potential.h"

namespace convecta {

Potential::Form Potential::form_of(const Setup &setup, bool is_nodal) {
  if (setup.dimension() == 3)
    return is_nodal ? Form::nodal : Form::edge;
  return setup.is_axisymmetric() ? Form::axisymmetric : Form::plane;
}

Potential::Potential(Setup &setup, const std::string &name, Form form, const FieldOptions *created)
    : form(form) {
  if (created == nullptr && is_vector()) {
    vector = setup.field<Vector>(name);
  } else if (created == nullptr) {
    scalar = setup.field<Scalar>(name);
  } else if (is_vector()) {
    FieldOptions options = *created;
    options.element = form == Form::edge ? Element::edge : Element::continuous;
    options.is_shown = form == Form::nodal;
    vector = setup.unknown<Vector>(name, "Wb/m", options);
  } else {
    scalar = setup.unknown<Scalar>(name, form == Form::plane ? "Wb/m" : "T", *created);
  }
}

Potential::Potential(BoundarySetup &setup, const std::string &name, Form form) : form(form) {
  if (is_vector())
    vector = setup.target<Vector>(name);
  else
    scalar = setup.target<Scalar>(name);
}

Vector Potential::value(const Point &at) const {
  return is_vector() ? at.value(vector) : Vector({0, 0, radius(at) * at.value(scalar)});
}

Vector Potential::rate(const Point &at) const {
  return is_vector() ? at.rate(vector) : Vector({0, 0, radius(at) * at.rate(scalar)});
}

Vector Potential::curl(const Point &at) const {
  if (is_vector()) {
    const Tensor &G = at.gradient(vector);
    return Vector({G[2][1] - G[1][2], G[0][2] - G[2][0], G[1][0] - G[0][1]});
  }
  const Vector &g = at.gradient(scalar);
  return form == Form::plane
             ? Vector({g[1], -g[0], 0})
             : Vector({-radius(at) * g[1], 2 * at.value(scalar) + radius(at) * g[0], 0});
}

void Potential::add_value(const Point &at, const Vector &f, Residual &r) const {
  if (is_vector())
    r.value(vector) += f;
  else
    r.value(scalar) += radius(at) * f[2];
}

void Potential::add_curl(const Point &at, const Vector &H, Residual &r) const {
  for (unsigned i = 0; is_vector() && i < 3; ++i) {
    r.gradient(vector)[(i + 2) % 3][(i + 1) % 3] += H[i];
    r.gradient(vector)[(i + 1) % 3][(i + 2) % 3] -= H[i];
  }
  if (form == Form::plane)
    r.gradient(scalar) += Vector({-H[1], H[0], 0});
  if (form == Form::axisymmetric) {
    r.gradient(scalar) += radius(at) * Vector({H[1], -H[0], 0});
    r.value(scalar) += 2 * H[1];
  }
}

const Magnetics::Choices &Magnetics::choices(Setup &setup) {
  const Choices &found = setup.shared<Choices>();
  setup.require(found.exist, "Model", "This needs a magnetic field before it under Physics.");
  return found;
}

const std::vector<Wave::Part> &Magnetics::parts_at(double omega) {
  static const std::vector<Wave::Part> steady = {Wave::direct},
                                       harmonic = {Wave::real, Wave::imaginary};
  return omega > 0 ? harmonic : steady;
}

Vector Magnetics::rate(const Point &at, Wave::Part part) const {
  if (part == Wave::direct)
    return potentials[0].rate(at);
  return part == Wave::real ? -omega * potentials[1].value(at) : omega * potentials[0].value(at);
}

std::array<double, 3> read_phase(Setup &setup) {
  if (setup.is_set("Phase") && setup.shared<Magnetics::Choices>().omega == 0)
    setup.reject("Phase", "This needs a magnetic field with a Frequency.");
  const double angle =
      setup.number("Phase", "degree", "In a harmonic case, where sources are amplitudes.", 0) *
      M_PI / 180;
  return {1, std::cos(angle), std::sin(angle)};
}

SourceVector::SourceVector(Setup &setup, const std::string &name, const std::string &unit,
                           const std::string &help, const Default &in_plane) {
  const std::string text = help + " In 2D, the one component across the plane.";
  if (setup.dimension() == 3)
    whole = setup.coefficient<Vector>(name, unit, text);
  else
    across = setup.coefficient(name, unit, text, in_plane);
}

} // namespace convecta
