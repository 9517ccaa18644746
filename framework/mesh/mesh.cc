#include "mesh/mesh.h"

#include "mesh/generators.h"
#include "mesh/labelling.h"
#include "mesh/measures.h"
#include "mesh/transform.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

namespace convecta::internal {
namespace {

unsigned index_in(std::vector<LabelSet> &sets, const LabelSet &labels) {
  const std::size_t index = std::find(sets.begin(), sets.end(), labels) - sets.begin();
  if (index == sets.size())
    sets.push_back(labels);
  return index;
}

template <int dim> Place place_of(const dealii::Point<dim> &point) {
  return {point[0], point[1], dim == 3 ? point[dim - 1] : 0};
}

template <int dim> class DistributedMesh : public Mesh {
  using Triangulation = dealii::parallel::distributed::Triangulation<dim>;
  using CellIterator = typename Triangulation::cell_iterator;

public:
  DistributedMesh(Reader &reader, Model &context)
      : triangulation(MPI_COMM_WORLD), transform(reader, dim), degree(context.degree),
        is_axisymmetric(context.is_axisymmetric) {
    const std::unique_ptr<MeshGenerator> generator = read_generator(reader, context);
    refinements_to_come = Parameters(reader).integer(
        "Global refinements", "How often all cells are halved.", 0, non_negative);
    Section &region_section = reader.section.enter("Regions");
    Section &boundary_section = reader.section.enter("Boundaries");
    region_section.read_all();
    boundary_section.read_all();
    reader.section.reject_unread();

    generator->generate(triangulation);
    if (n_cells() == 0)
      throw InputError(reader.section.origin, "The generator made no cells.");
    if (n_cells() * std::pow(std::pow(2.0, refinements_to_come) * degree, dim) > 2e9)
      Parameters(reader).reject("Global refinements", "This gives more than 2e9 nodes.");
    std::set<unsigned> material_ids, boundary_ids;
    for (const auto &cell : triangulation.cell_iterators_on_level(0)) {
      material_ids.insert(cell->material_id());
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          boundary_ids.insert(face->boundary_id());
    }
    regions.emplace(material_ids, std::map<std::string, unsigned>(), region_section, reader.scope);
    boundaries.emplace(boundary_ids, generator->boundary_names(), boundary_section, reader.scope);
  }

  LabelNames label_names() const override { return {regions->names, boundaries->names}; }
  std::size_t n_cells() const override { return triangulation.n_global_active_cells(); }

  LocalMesh snapshot() const override {
    LocalMesh mesh(dim);
    mesh.n_global_cells = n_cells();
    mesh.is_axisymmetric = is_axisymmetric;
    ranks::together([&] { add_cells(mesh); });
    measure(mesh, transform.origin);
    return mesh;
  }

  NodeNumbers number_nodes(const std::vector<unsigned> &degrees) const override {
    std::set<unsigned> used;
    for (const double value : ranks::concatenate(distinct(degrees)))
      used.insert(static_cast<unsigned>(value));
    dealii::hp::FECollection<dim> elements;
    std::vector<std::vector<unsigned>> orders;
    for (const unsigned p : used) {
      if (p == 0)
        elements.push_back(dealii::FE_Nothing<dim>());
      else
        elements.push_back(dealii::FE_Q<dim>(p));
      orders.push_back(p == 0 ? std::vector<unsigned>()
                              : dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(p));
    }

    dealii::DoFHandler<dim> handler(triangulation);
    auto next = degrees.begin();
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(std::distance(used.begin(), used.find(*next++)));
    handler.distribute_dofs(elements);

    NodeNumbers result{handler.n_locally_owned_dofs(), {}};
    std::vector<dealii::types::global_dof_index> indices;
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        indices.resize(cell->get_fe().n_dofs_per_cell());
        cell->get_dof_indices(indices);
        for (const unsigned i : orders[cell->active_fe_index()])
          result.numbers.push_back(indices[i]);
      }
    return result;
  }

  std::vector<Inheritance> refine(const std::vector<std::vector<double>> &data) override {
    const std::vector<unsigned> old_indices = local_indices();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_refine_flag();
    const unsigned handle = triangulation.register_data_attach(
        [&](const CellIterator &cell, typename Triangulation::CellStatus /*status*/) {
          if (data.empty())
            return std::vector<char>();
          const std::vector<double> &values = data[old_indices[cell->active_cell_index()]];
          const auto *bytes = reinterpret_cast<const char *>(values.data());
          return std::vector<char>(bytes, bytes + values.size() * sizeof(double));
        },
        true);
    triangulation.execute_coarsening_and_refinement();
    --refinements_to_come;

    const std::vector<unsigned> indices = local_indices();
    std::vector<Inheritance> result(triangulation.n_locally_owned_active_cells());
    triangulation.notify_ready_to_unpack(
        handle, [&](const CellIterator &parent, typename Triangulation::CellStatus /*status*/,
                    const boost::iterator_range<std::vector<char>::const_iterator> &bytes) {
          std::vector<double> values(bytes.size() / sizeof(double));
          std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(values.data()));
          for (unsigned child = 0; child < parent->n_children(); ++child)
            result[indices[parent->child(child)->active_cell_index()]] = {values, child};
        });
    return result;
  }

private:
  static std::vector<double> distinct(const std::vector<unsigned> &values) {
    const std::set<unsigned> set(values.begin(), values.end());
    return {set.begin(), set.end()};
  }

  /// The place among the owned cells, by active cell index.
  std::vector<unsigned> local_indices() const {
    std::vector<unsigned> indices;
    unsigned next = 0;
    for (const auto &cell : triangulation.active_cell_iterators())
      indices.push_back(cell->is_locally_owned() ? next++ : 0);
    return indices;
  }

  void add_cells(LocalMesh &mesh) const {
    std::vector<unsigned> zones(triangulation.n_active_cells());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (!cell->is_artificial())
        zones[cell->active_cell_index()] = index_in(
            mesh.zones, regions->labels(transform(place_of(cell->center())), cell->material_id()));

    const dealii::MappingQ<dim> mapping(degree);
    const dealii::FE_Nothing<dim> no_element;
    dealii::FEValues<dim> nodes(mapping, no_element, dealii::QGaussLobatto<dim>(degree + 1),
                                dealii::update_quadrature_points);
    for (const auto &cell : triangulation.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      const unsigned index = mesh.cells.size(), zone = zones[cell->active_cell_index()];
      mesh.cells.push_back({zone, degree, mesh.coordinates.size(), 0});
      nodes.reinit(cell);
      for (unsigned d = 0; d < dim; ++d)
        for (const dealii::Point<dim> &node : nodes.get_quadrature_points())
          mesh.coordinates.push_back(node[d]);
      transform.apply(degree, &mesh.coordinates[mesh.cells.back().first_coordinate]);

      for (const unsigned number : cell->face_indices()) {
        std::optional<unsigned> other_zone;
        if (!cell->at_boundary(number))
          other_zone = zones[cell->neighbor(number)->active_cell_index()];
        if (other_zone == zone)
          continue;
        const auto face = cell->face(number);
        const Place centre = transform(place_of(face->center(true)));
        const int id = other_zone ? Labelling::interface_id : static_cast<int>(face->boundary_id());
        mesh.faces.push_back({index, static_cast<int>(number),
                              index_in(mesh.face_labels, boundaries->labels(centre, id)),
                              other_zone, centre});
      }
    }
  }

  Triangulation triangulation;
  Transform transform;
  unsigned degree;
  bool is_axisymmetric;
  std::optional<Labelling> regions, boundaries;
};

} // namespace

std::unique_ptr<Mesh> Mesh::read(Section &section, Model &context) {
  Reader reader(section, context.scope);
  if (context.dimension == 2)
    return std::make_unique<DistributedMesh<2>>(reader, context);
  return std::make_unique<DistributedMesh<3>>(reader, context);
}

} // namespace convecta::internal
