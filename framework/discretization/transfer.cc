// A packed cell is a run of records: its shape, then each field. A record is a degree, followed by
// the nodal values of one component after the other; degree 0 has none.
#include "discretization/transfer.h"

#include "discretization/nodal_values.h"

namespace convecta::internal {
namespace {

/// Where the children meet, in the parent's reference cell. That is not its middle in a graded
/// mesh.
Place split_point(const CellShape &parent, const CellShape &child, unsigned child_number,
                  CellMap &map) {
  unsigned inner_vertex = 0;
  for (unsigned d = 0; d < child.dim; ++d)
    if ((child_number >> d & 1) == 0)
      inner_vertex += child.degree * n_nodes(d, child.degree);
  return map.locate(parent, child.node(inner_vertex)).value_or(Place{0.5, 0.5, 0.5});
}

} // namespace

std::vector<std::vector<double>> pack_cells(const Discretization &discretization, const Values &x) {
  const LocalMesh &mesh = discretization.mesh;
  std::vector<std::vector<double>> packed(mesh.cells.size());
  for (unsigned cell = 0; cell < packed.size(); ++cell) {
    std::vector<double> &data = packed[cell];
    const CellShape shape = mesh.shape(cell);
    data.push_back(shape.degree);
    data.insert(data.end(), shape.coordinates,
                shape.coordinates + std::size_t{mesh.dim} * n_nodes(mesh.dim, shape.degree));
    for (const Space &space : discretization.spaces) {
      data.push_back(space.lives_on(cell) ? nodal_degree(space, cell) : 0);
      if (space.lives_on(cell))
        append_nodal_values(mesh, space, cell, x, data);
    }
  }
  return packed;
}

void unpack_cells(const Discretization &discretization, const std::vector<Inheritance> &cells,
                  Values &x) {
  const LocalMesh &mesh = discretization.mesh;
  const unsigned dim = mesh.dim;
  CellMap map;
  std::vector<double> values;
  for (unsigned cell = 0; cell < cells.size(); ++cell) {
    const double *next = cells[cell].data.data();
    const auto read_record = [&](std::size_t n_components) {
      const CellShape record = {dim, static_cast<unsigned>(*next), next + 1};
      next += 1 + (record.degree > 0 ? n_components * n_nodes(dim, record.degree) : 0);
      return record;
    };
    const unsigned child = cells[cell].child;
    const Place split = split_point(read_record(dim), mesh.shape(cell), child, map);

    for (const Space &space : discretization.spaces) {
      const CellShape record = read_record(space.n_components);
      if (record.degree == 0 || !space.lives_on(cell))
        continue;
      const std::vector<Place> &nodes = mesh.rules.nodes(nodal_degree(space, cell)).points;
      values.resize(space.n_components * nodes.size());
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        Place point = nodes[i], components = {};
        for (unsigned d = 0; d < dim; ++d)
          point[d] =
              (child >> d & 1) == 0 ? split[d] * point[d] : 1 - (1 - split[d]) * (1 - point[d]);
        interpolate_at(dim, record.degree, point, record.coordinates, space.n_components,
                       components.data());
        for (unsigned c = 0; c < space.n_components; ++c)
          values[c * nodes.size() + i] = components[c];
      }
      write_nodal_values(mesh, space, cell, values, x);
    }
  }
  discretization.layout().update_ghosts(x);
}

} // namespace convecta::internal
