#include "assembly/cell_values.h"

#include "discretization/point_geometry.h"

namespace convecta::internal {
namespace {

/// The lanes with a 1 in place k, or with none if k is no lane.
const Lanes &unit_lanes(std::size_t k) {
  static const PaddedArray identity = [] {
    PaddedArray rows((n_lanes + 1) * n_lanes);
    for (std::size_t i = 0; i < n_lanes; ++i)
      rows[i * n_lanes + i] = 1;
    return rows;
  }();
  return lanes_at(&identity[std::min(k, n_lanes) * n_lanes]);
}

} // namespace

void CellValues::reinit(unsigned cell, const Rule &rule, const Values &x) {
  const LocalMesh &mesh = discretization.mesh;
  current_cell = &mesh.cells[cell];
  current_site = &sites[current_cell->zone];
  mapped_points = &map.map(mesh.shape(cell), rule);

  const std::size_t step = padded((mesh.dim + 1) * rule.size());
  samples.resize(site().slots.size() * step);
  double *next = samples.data();
  for (const Space &space : discretization.spaces) {
    const std::size_t n = space.n_nodes(cell);
    if (n == 0)
      continue;
    nodal.resize(n * space.n_components);
    for (std::size_t c = 0; c < space.n_components; ++c)
      for (std::size_t i = 0; i < n; ++i)
        nodal[c * n + i] = x[space.nodes(cell)[i] + c];
    rule.table(space.degrees[cell]).interpolate(nodal.data(), space.n_components, next);
    next += space.n_components * step;
  }
}

void CellValues::seed(std::size_t first) {
  // Inputs before the first wrap around to huge lane numbers.
  std::size_t lane = -first;
  for (const Slot &slot : site().slots) {
    *slot.value = Real(0, unit_lanes(lane++));
    for (unsigned j = 0; j < discretization.mesh.dim; ++j)
      (*slot.gradient)[j] = Real(0, unit_lanes(lane++));
  }
}

template <unsigned dim> void CellValues::load_fields(std::size_t q) {
  const std::size_t n = points().size(), step = padded((dim + 1) * n);
  const std::array<Place, 3> inverse = points()[q].inverse;
  const double *sample = samples.data() + q;
  for (const Slot &slot : site().slots) {
    slot.value->set_value(sample[0]);
    for (unsigned j = 0; j < dim; ++j) {
      double derivative = 0;
      for (unsigned a = 0; a < dim; ++a)
        derivative += sample[(1 + a) * n] * inverse[a][j];
      (*slot.gradient)[j].set_value(derivative);
    }
    sample += step;
  }
}

Point CellValues::at(std::size_t q) {
  if (discretization.mesh.dim == 2)
    load_fields<2>(q);
  else
    load_fields<3>(q);
  return move_to(site().data, *current_cell, points()[q]);
}

} // namespace convecta::internal
