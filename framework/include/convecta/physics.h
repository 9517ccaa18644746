// The plugin kind for equations, and for the terms that couple them.
#pragma once

#include <convecta/plugin.h>
#include <convecta/residual.h>
#include <convecta/setup.h>

namespace convecta {

class Physics : public Plugin {
public:
  static constexpr const char *kind = "physics";
  using Input = Setup;

  /// Adds this plugin's terms at a point inside a cell.
  virtual void cell(const Point &at, Residual &r) const = 0;

  /// For terms that follow from the others, such as the heat that a stress releases. It is called
  /// after cell() of all plugins, so r holds their sums; see Setup::use_dependent_terms.
  virtual void dependent_terms(const Point & /*at*/, Residual & /*r*/) const {}

  /// For terms that serve only the discretization. It is called last, so r.value(field) holds the
  /// whole of f0.
  virtual void stabilize(const Point & /*at*/, Residual & /*r*/) const {}

  /// Adds to r.value on each side of each face between cells; see Setup::use_faces. Only the terms
  /// of discontinuous and cut fields may depend on Point::outside.
  virtual void interior_face(const Point & /*at*/, Residual & /*r*/) const {}

  /// Adds to r.value on the faces where this plugin's cells end.
  virtual void boundary_face(const Point & /*at*/, Residual & /*r*/) const {}

  /// Terms to integrate with one point less in each direction; see Setup::use_reduced_quadrature.
  virtual void reduced_cell(const Point & /*at*/, Residual & /*r*/) const {}

  /// Adds to r.value what acts at a single place, as a total; see Setup::use_place.
  virtual void concentrated_terms(const Point & /*at*/, Residual & /*r*/) const {}

  /// Adds to change.value what each of its internal states has gained in a time step that is
  /// solved; see Setup::internal_state.
  virtual void advance_states(const Point & /*at*/, Residual & /*change*/) const {}
};

} // namespace convecta
