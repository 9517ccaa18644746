#include "mesh/triangulation.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

namespace convecta::internal {
namespace {

template <int dim> Place place_of(const dealii::Point<dim> &point) {
  return {point[0], point[1], dim == 3 ? point[dim - 1] : 0};
}

/// deal.II would hand simplices to p4est, which crashes on them.
template <int dim> class HypercubeCells : public dealii::parallel::distributed::Triangulation<dim> {
  using Base = dealii::parallel::distributed::Triangulation<dim>;

public:
  HypercubeCells() : Base(MPI_COMM_WORLD) {}

  using Base::create_triangulation;
  void create_triangulation(const std::vector<dealii::Point<dim>> &vertices,
                            const std::vector<dealii::CellData<dim>> &cells,
                            const dealii::SubCellData &faces) override {
    require(std::all_of(cells.begin(), cells.end(),
                        [](const auto &cell) { return cell.vertices.size() == 1U << dim; }));
    Base::create_triangulation(vertices, cells, faces);
  }

  void copy_triangulation(const dealii::Triangulation<dim> &other) override {
    require(other.all_reference_cells_are_hyper_cube());
    if (other.n_levels() > 1)
      throw std::invalid_argument(no_refinement);
    Base::copy_triangulation(other);
  }

  static constexpr const char *no_refinement =
      "A generator cannot refine its cells. Use Global refinements or Adaptivity.";

private:
  static void require(bool are_hypercubes) {
    if (!are_hypercubes)
      throw std::invalid_argument("A generator must make quadrilaterals or hexahedra. Triangles "
                                  "and tetrahedra can come from a File.");
  }
};

template <int dim> class DistributedTriangulation : public Triangulation {
  using Cells = HypercubeCells<dim>;
  using CellIterator = typename Cells::cell_iterator;

public:
  explicit DistributedTriangulation(const MeshGenerator &generator) {
    generator.generate(cells);
    if (cells.n_global_levels() > 1)
      throw std::invalid_argument(Cells::no_refinement);
  }

  std::size_t n_cells() const override { return cells.n_global_active_cells(); }

  std::vector<std::array<unsigned, 8>> tree_vertices() const override {
    std::vector<std::array<unsigned, 8>> vertices(cells.n_cells(0));
    for (const auto &cell : cells.cell_iterators_on_level(0))
      for (const unsigned v : cell->vertex_indices())
        vertices[cell->index()][v] = cell->vertex_index(v);
    return vertices;
  }

  KeyOrder tree_order() const override {
    const auto &places = cells.get_coarse_cell_to_p4est_tree_permutation();
    return {places.begin(), places.end()};
  }

  std::vector<CellId> own_cells() const override {
    std::vector<CellId> ids;
    for_each_own_cell([&](const CellIterator & /*cell*/, const CellId &id) { ids.push_back(id); });
    return ids;
  }

  std::vector<unsigned> active_cell_indices() const override {
    std::vector<unsigned> indices;
    for_each_own_cell([&](const CellIterator &cell, const CellId & /*id*/) {
      indices.push_back(cell->active_cell_index());
    });
    return indices;
  }

  Pointers pointers() const override {
    Pointers both = {};
    std::get<dim - 2>(both) = &cells;
    return both;
  }

  RawCell raw_cell(const CellId &id, unsigned degree) const override {
    CellIterator cell(&cells, 0, id.tree);
    for (unsigned level = 1; level <= id.level; ++level)
      cell = cell->child(id.ancestor(level).child_number());
    const auto spot = [](const CellIterator &that) {
      return RawCell::Spot{place_of(that->center()), static_cast<int>(that->material_id()),
                           id_of(that)};
    };

    RawCell raw = {spot(cell), {}, {}, {}, {}};
    for (const unsigned face : cell->face_indices()) {
      raw.faces[face] = {place_of(cell->face(face)->center(true)),
                         cell->at_boundary(face) ? static_cast<int>(cell->face(face)->boundary_id())
                                                 : -1};
      if (!cell->at_boundary(face))
        raw.neighbours[face] = spot(cell->neighbor(face));
    }
    dealii::FEValues<dim> &nodes = samplers.try_emplace(degree, degree).first->second.nodes;
    nodes.reinit(cell);
    for (unsigned d = 0; d < dim; ++d)
      for (const dealii::Point<dim> &node : nodes.get_quadrature_points())
        raw.coordinates.push_back(node[d]);
    return raw;
  }

  void change(const std::vector<int> &steps, const std::vector<unsigned> &weights) override {
    // FEValues keeps its last cell, and would take a new one in its place for a shifted copy.
    samplers.clear();
    std::vector<unsigned> weight_of(cells.n_active_cells());
    std::size_t next = 0;
    for_each_own_cell([&](const CellIterator &cell, const CellId & /*id*/) {
      if (steps[next] > 0)
        cell->set_refine_flag();
      else if (steps[next] < 0)
        cell->set_coarsen_flag();
      weight_of[cell->active_cell_index()] = weights[next++];
    });
    const boost::signals2::scoped_connection weigh =
        cells.signals.weight.connect([&](const CellIterator &cell, auto /*status*/) {
          return weight_of[(cell->has_children() ? cell->child(0) : cell)->active_cell_index()];
        });
    cells.execute_coarsening_and_refinement();
  }

private:
  static CellId id_of(const CellIterator &cell) {
    if (cell->level() == 0)
      return {static_cast<unsigned>(cell->index()), 0, {}};
    unsigned number = 0;
    while (cell->parent()->child(number) != cell)
      ++number;
    return id_of(cell->parent()).child(number);
  }

  struct Sampler {
    explicit Sampler(unsigned degree)
        : mapping(degree), nodes(mapping, no_element, dealii::QGaussLobatto<dim>(degree + 1),
                                 dealii::update_quadrature_points) {}

    dealii::MappingQ<dim> mapping;
    dealii::FE_Nothing<dim> no_element;
    dealii::FEValues<dim> nodes;
  };

  /// Depth first, so that the descendants of a cell follow each other.
  template <class Visit>
  void descend(const CellIterator &cell, const CellId &id, const Visit &visit) const {
    if (cell->is_active() && cell->is_locally_owned())
      visit(cell, id);
    for (unsigned child = 0; child < cell->n_children(); ++child)
      descend(cell->child(child), id.child(child), visit);
  }

  template <class Visit> void for_each_own_cell(const Visit &visit) const {
    for (const auto &root : cells.cell_iterators_on_level(0))
      descend(root, {static_cast<unsigned>(root->index()), 0, {}}, visit);
  }

  Cells cells;
  mutable std::map<unsigned, Sampler> samplers;
};

} // namespace

std::unique_ptr<Triangulation> Triangulation::generate(unsigned dim,
                                                       const MeshGenerator &generator) {
  if (dim == 2)
    return std::make_unique<DistributedTriangulation<2>>(generator);
  return std::make_unique<DistributedTriangulation<3>>(generator);
}

} // namespace convecta::internal
