#include "assembly/system.h"

#include "discretization/initial_state.h"
#include "runtime/ranks.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// The share of a cell's row or column that goes to a free unknown.
struct Share {
  int unknown;
  unsigned position;
  double weight;
};

void find_shares(const CellAssembler &cell, const Constraints &constraints,
                 std::vector<Share> &shares) {
  shares.clear();
  for (const CellAssembler::Block &block : cell.blocks)
    for (unsigned i = 0; i < block.size; ++i)
      if (const Constraints::Line *line = constraints.find(block.unknown(i))) {
        for (const Constraints::Term &term : line->terms)
          shares.push_back({static_cast<int>(term.master), block.offset + i, term.weight});
      } else {
        shares.push_back({static_cast<int>(block.unknown(i)), block.offset + i, 1});
      }
}

void add_to_matrix(const CellAssembler &cell, std::vector<Share> &shares, SparseMatrix &matrix) {
  std::sort(shares.begin(), shares.end(),
            [](const Share &a, const Share &b) { return a.unknown < b.unknown; });
  for (const Share &row : shares) {
    const double *source = &cell.jacobian[row.position * cell.width];
    std::size_t k = matrix.starts[row.unknown];
    for (const Share &column : shares) {
      while (matrix.columns[k] < column.unknown)
        ++k;
      matrix.values[k] += row.weight * column.weight * source[column.position];
    }
  }
}

} // namespace

System::System(const Discretization &discretization, std::unique_ptr<const Model> own_model)
    : discretization(discretization), model(std::move(own_model)),
      sites(*model, discretization.mesh.zones),
      prescriptions(prescribe_on_faces(discretization, *model)),
      constraints(boundary_constraints(discretization, prescriptions)),
      typical(typical_values(discretization, *model, prescriptions)),
      conditions(discretization.mesh.faces.size()) {
  for (unsigned z = 0; z < sites.size(); ++z)
    sites[z].data.typical = typical;
  for (const Prescription &prescription : prescriptions) {
    auto &on_face = conditions[prescription.face];
    if (prescription.condition != nullptr &&
        std::count(on_face.begin(), on_face.end(), prescription.condition) == 0)
      on_face.push_back(prescription.condition);
  }
}

Values System::initial_state() const {
  return internal::initial_state(discretization, *model, typical);
}

void System::add_face_terms(CellAssembler &assembler, unsigned face) const {
  assembler.integrate(
      [&](const Point &at, Site &site) {
        for (const Instance<BoundaryCondition> *condition : conditions[face])
          condition->plugin->face(at, site.residual);
      },
      discretization.mesh.faces[face].number);
}

void System::for_each_cell(const Values &x, bool with_jacobian,
                           const std::function<void(const CellAssembler &)> &take) const {
  const LocalMesh &mesh = discretization.mesh;
  CellAssembler assembler(discretization, sites);
  const CellAssembler::Terms physics = CellAssembler::all_physics;
  ranks::together([&] {
    for (unsigned cell = 0, face = 0; cell < mesh.cells.size(); ++cell) {
      assembler.begin(cell, x, with_jacobian);
      assembler.integrate(physics);
      for (; face < mesh.faces.size() && mesh.faces[face].cell == cell; ++face)
        if (!conditions[face].empty())
          add_face_terms(assembler, face);
      take(assembler);
    }
  });
}

Values System::residual(const Values &x) const {
  Values result(x.size());
  std::vector<Share> shares;
  for_each_cell(x, false, [&](const CellAssembler &cell) {
    find_shares(cell, constraints, shares);
    for (const Share &row : shares)
      result[row.unknown] += row.weight * cell.residual[row.position];
  });
  discretization.layout().combine(result);
  return result;
}

System::Linearization System::linearize(const Values &x, Method method,
                                        SparseMatrix &jacobian) const {
  Values target = x;
  constraints.apply(target);
  for (unsigned z = 0; z < sites.size(); ++z)
    sites[z].data.picard = method == Method::picard;

  Linearization result = {Values(x.size()), Values(x.size())};
  std::fill(jacobian.values.begin(), jacobian.values.end(), 0);
  std::vector<Share> shares;
  for_each_cell(x, true, [&](const CellAssembler &cell) {
    find_shares(cell, constraints, shares);
    add_to_matrix(cell, shares, jacobian);
    for (const Share &row : shares)
      result.residual[row.unknown] += row.weight * cell.residual[row.position];

    for (const CellAssembler::Block &block : cell.blocks)
      for (unsigned i = 0; i < block.size; ++i) {
        const unsigned column = block.unknown(i);
        if (constraints.find(column) == nullptr)
          continue;
        for (const Share &row : shares) {
          const double entry =
              row.weight * cell.jacobian[row.position * cell.width + block.offset + i];
          result.residual[row.unknown] += entry * (target[column] - x[column]);
          result.boundary_drive[row.unknown] += std::abs(entry * target[column]);
        }
      }
  });
  discretization.layout().combine(result.residual);
  discretization.layout().combine(result.boundary_drive);
  return result;
}

} // namespace convecta::internal
