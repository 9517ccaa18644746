// A vector potential A, in any geometry.
//
// In a plane case it has only the component across the plane. In an axisymmetric one it has only
// the azimuthal one, and the unknown is that over the radius, which needs no condition on the axis.
#pragma once

#include <convecta/boundary_condition.h>
#include <convecta/electromagnetic.h>

namespace convecta {

class Potential {
public:
  enum class Form { plane, axisymmetric, edge, nodal };
  static Form form_of(const Setup &setup, bool is_nodal = false);

  /// A plugin that does not create the field acts only where that lives.
  Potential(Setup &setup, const std::string &name, Form form,
            const FieldOptions *created = nullptr);
  Potential(BoundarySetup &setup, const std::string &name, Form form);

  Vector value(const Point &at) const;
  Vector rate(const Point &at) const;
  Vector curl(const Point &at) const;

  /// Adds  f . v,  and  H . curl v,  for the test function v.
  void add_value(const Point &at, const Vector &f, Residual &r) const;
  void add_curl(const Point &at, const Vector &H, Residual &r) const;

  Form form;
  Field<Scalar> scalar = {};
  Field<Vector> vector = {};

  bool is_vector() const { return form >= Form::edge; }

private:
  Real radius(const Point &at) const { return form == Form::axisymmetric ? at.position()[0] : 1; }
};

/// The magnetic potential of a case: one Potential, or the real and the imaginary part.
class Magnetics {
public:
  /// What the plugin `magnetic field` tells the later ones.
  struct Choices {
    bool exist = false;
    double omega = 0;
    bool is_nodal = false;
  };

  template <class AnySetup, class... Options>
  explicit Magnetics(AnySetup &setup, Options... options) : omega(choices(setup).omega) {
    for (const Wave::Part part : parts())
      potentials.emplace_back(setup, name_of("magnetic potential", part),
                              Potential::form_of(setup, choices(setup).is_nodal), options...);
  }

  /// The parts of a Wave that the case has.
  const std::vector<Wave::Part> &parts() const { return parts_at(omega); }
  static const std::vector<Wave::Part> &parts_at(double omega);
  static std::string name_of(const std::string &name, Wave::Part part) {
    return part == Wave::imaginary ? name + " imaginary" : name;
  }

  const Potential &operator[](Wave::Part part) const {
    return potentials[part == Wave::imaginary ? 1 : 0];
  }
  Vector rate(const Point &at, Wave::Part part) const;

  double omega;

private:
  static const Choices &choices(Setup &setup);

  std::vector<Potential> potentials;
};

/// The entry Phase of a source, as a factor for each part of a Wave.
std::array<double, 3> read_phase(Setup &setup);

/// A source across the plane of a 2D case, and a vector in 3D.
class SourceVector {
public:
  SourceVector(Setup &setup, const std::string &name, const std::string &unit,
               const std::string &help, const Default &in_plane = required);

  Vector operator()(const Point &at) const { return whole(at) + Vector({0, 0, across(at)}); }

private:
  Coefficient<Scalar> across;
  Coefficient<Vector> whole;
};

} // namespace convecta
