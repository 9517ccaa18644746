#include "fe/placement.h"

#include "mesh/resampling.h"

namespace convecta::internal {

CellShape Placement::shape(unsigned cell) const {
  CellShape shape = discretization.mesh.shape(cell);
  for (const Space &space : discretization.spaces) {
    if (state.empty() || space.options.moves != by || !space.lives_on(cell))
      continue;
    const unsigned dim = shape.dim, degree = std::max(shape.degree, space.degrees[cell]);
    std::vector<double> shifts;
    for (unsigned d = 0; d < dim; ++d)
      for (unsigned i = 0; i < space.n_nodes(cell); ++i)
        shifts.push_back(state[space.nodes(cell)[i] + d]);
    coordinates.assign(shape.coordinates, shape.coordinates + dim * n_nodes(dim, shape.degree));
    if (shape.degree < degree)
      coordinates = resampled(dim, shape.degree, coordinates, degree);
    if (space.degrees[cell] < degree)
      shifts = resampled(dim, space.degrees[cell], shifts, degree);
    std::transform(shifts.begin(), shifts.end(), coordinates.begin(), coordinates.begin(),
                   std::plus());
    shape = {dim, degree, coordinates.data(), shape.is_axisymmetric};
  }
  return shape;
}

} // namespace convecta::internal
