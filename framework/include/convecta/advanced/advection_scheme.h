// The plugin kind that moves a point state with the material, after each time step.
#pragma once

#include <convecta/parameters.h>
#include <convecta/plugin.h>

namespace convecta {
inline namespace advanced {

/// A discontinuous field on this rank's cells, and s, the path of the material relative to the mesh
/// in one step. An unknown's components are neighbours in the Values. Only the kernel derives from
/// this class, and its calls are collective.
class CarriedState {
public:
  using Values = std::vector<double>;

  struct Cell {
    std::vector<unsigned> unknowns; ///< The first component of each.
    std::vector<double> slopes;     ///< The matrix of the integrals of  v s . grad q,  row by row.
    unsigned degree = 0;
    double volume = 0, outflow = 0; ///< The second is the integral of s . n where that is positive.
  };

  /// A quadrature point of a face.
  struct Crossing {
    unsigned cell;
    double flux;                        ///< s . n, outward, times the point's weight.
    std::vector<double> shapes, slopes; ///< v and s . grad v, for the cell's unknowns.

    /// The unknowns of the next cell, with their shape functions.
    std::vector<std::pair<unsigned, double>> outside;
    std::optional<double> given; ///< What a boundary condition prescribes.
  };

  virtual ~CarriedState() = default;

  /// From this rank's part of the integrals against each shape function to the nodal values.
  virtual void project(Values &integrals) const = 0;

  /// Replaces the field by the mean of each element.
  virtual void flatten(Values &x) const = 0;

  /// Scales each element toward its mean, until each vertex lies between the means around it.
  virtual void limit(Values &x) const = 0;

  unsigned n_components = 0;
  std::vector<Cell> cells;       ///< One where the field does not live has no unknowns.
  std::vector<Crossing> between; ///< Where material enters a cell from another.
  std::vector<Crossing> boundary;
};

/// The entry `Convection` of a plugin with a point state chooses one, which reads the same section.
class AdvectionScheme : public Plugin {
public:
  static constexpr const char *kind = "advection scheme", *default_model = "van haaren";
  using Input = Parameters;

  /// It takes what substeps the Courant number calls for. Returns this rank's part of the integral
  /// that has left the mesh, for each component.
  virtual std::vector<double> advect(const CarriedState &state, CarriedState::Values &x) const = 0;
};

} // namespace advanced
} // namespace convecta
