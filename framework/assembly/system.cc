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
        for (const Term &term : line->terms)
          shares.push_back({static_cast<int>(term.master), block.offset + i, term.weight});
      } else {
        shares.push_back({static_cast<int>(block.unknown(i)), block.offset + i, 1});
      }
}

void add_to_matrix(const CellAssembler &cell, std::vector<Share> &shares, SparseMatrix &matrix) {
  std::sort(shares.begin(), shares.end(),
            [](const Share &a, const Share &b) { return a.unknown < b.unknown; });
  PaddedArray merged;
  for (auto row = shares.begin(), end = row; row != shares.end(); row = end) {
    end = std::find_if(row, shares.end(),
                       [&](const Share &next) { return next.unknown != row->unknown; });
    const double *source = &cell.jacobian[row->position * cell.width];
    if (end - row > 1 || row->weight != 1) {
      merged.assign(cell.width, 0);
      for (auto part = row; part != end; ++part)
        for (std::size_t j = 0; j < cell.width; j += n_lanes)
          lanes_at(&merged[j]) +=
              part->weight * lanes_at(&cell.jacobian[part->position * cell.width + j]);
      source = merged.data();
    }
    std::size_t k = matrix.starts[row->unknown];
    for (const Share &column : shares) {
      while (matrix.columns[k] < column.unknown)
        ++k;
      matrix.values[k] += column.weight * source[column.position];
    }
  }
}

} // namespace

System::System(const Discretization &discretization, std::unique_ptr<const Model> own_model)
    : discretization(discretization), model(std::move(own_model)),
      sites(*model, discretization.mesh.zones), constraints(0) {
  apply_conditions(model->start_time.value_or(0));
  typical = typical_values(discretization, *model, prescriptions);
  sites.set(&PointData::typical, typical);

  const LocalMesh &mesh = discretization.mesh;
  CellMap map;
  for (const Instance<BoundaryCondition> &condition : model->conditions) {
    double area = 0;
    for (unsigned f = 0; f < mesh.faces.size(); ++f) {
      if (std::count(conditions[f].begin(), conditions[f].end(), &condition) == 0)
        continue;
      const CellShape shape = mesh.shape(mesh.faces[f].cell);
      for (const MappedPoint &point :
           map.map(shape, mesh.rules.gauss(mesh.cells[mesh.faces[f].cell].degree + 1,
                                           mesh.faces[f].number)))
        area += point.weight;
    }
    areas[&condition] = ranks::sum(area);
  }
}

void System::apply_conditions(double time) {
  prescriptions = prescribe_on_faces(discretization, *model, time);
  constraints = boundary_constraints(discretization, prescriptions);
  conditions.assign(discretization.mesh.faces.size(), {});
  for (const Prescription &prescription : prescriptions) {
    auto &on_face = conditions[prescription.face];
    if (prescription.condition != nullptr &&
        std::count(on_face.begin(), on_face.end(), prescription.condition) == 0)
      on_face.push_back(prescription.condition);
  }
}

void System::set_time(double time, RateFormula formula) {
  rate = std::move(formula);
  sites.set(&PointData::time, time);
  sites.set(&PointData::transient, true);
  apply_conditions(time);
}

void System::set_ranges(const std::vector<double> &ranges, bool is_final) {
  std::vector<std::optional<double>> slopes(ranges.size());
  for (std::size_t f = 0; f < ranges.size(); ++f)
    if (ranges[f] > 0 || is_final)
      slopes[f] = std::max(ranges[f] / discretization.mesh.diameter, 1e-30);
  sites.set(&PointData::typical_slopes, slopes);
}

Values System::initial_state() const {
  return internal::initial_state(discretization, *model, typical);
}

void System::face_terms(const Instance<BoundaryCondition> &condition, const Point &at,
                        Site &site) const {
  site.data.boundary_area = areas.at(&condition);
  condition.plugin->face(at, site.residual);
}

void System::add_face_terms(CellAssembler &assembler, unsigned face,
                            PredictedValues *predictions) const {
  assembler.integrate(
      [&](const Point &at, Site &site) {
        for (const Instance<BoundaryCondition> *condition : conditions[face])
          face_terms(*condition, at, site);
      },
      {discretization.mesh.faces[face].number, false, predictions});
}

void System::for_each_cell(CellAssembler &assembler, const Values &x, bool with_jacobian,
                           Predictions *predictions, const std::function<void()> &take) const {
  const LocalMesh &mesh = discretization.mesh;
  if (predictions != nullptr)
    predictions->resize(mesh.cells.size() + mesh.faces.size());
  const auto predicted = [&](std::size_t i) {
    return predictions != nullptr ? &(*predictions)[i] : nullptr;
  };
  ranks::together([&] {
    for (unsigned cell = 0, face = 0; cell < mesh.cells.size(); ++cell) {
      assembler.begin(cell, x, with_jacobian);
      assembler.integrate_physics(predicted(cell));
      for (; face < mesh.faces.size() && mesh.faces[face].cell == cell; ++face)
        if (!conditions[face].empty())
          add_face_terms(assembler, face, predicted(mesh.cells.size() + face));
      take();
    }
  });
}

void System::predict(const Values &x, const Values &step, Predictions &predictions) const {
  CellAssembler cell = cell_assembler();
  cell.step = &step;
  cell.prediction_access.mode = PredictionAccess::Mode::record;
  for_each_cell(cell, x, false, &predictions, [] {});
}

Values System::residual(const Values &x, Predictions *replayed) const {
  Values result(x.size());
  std::vector<Share> shares;
  CellAssembler cell = cell_assembler();
  cell.prediction_access.mode = PredictionAccess::Mode::replay;
  for_each_cell(cell, x, false, replayed, [&] {
    find_shares(cell, constraints, shares);
    for (const Share &row : shares)
      result[row.unknown] += row.weight * cell.residual[row.position];
  });
  discretization.layout().combine(result);
  return result;
}

System::Linearization System::linearize(const Values &x, Method method, SparseMatrix &jacobian,
                                        Predictions *predictions) const {
  Values target = x;
  constraints.apply(target);
  sites.set(&PointData::picard, method == Method::picard);

  Linearization result = {Values(x.size()), Values(x.size())};
  std::fill(jacobian.values.begin(), jacobian.values.end(), 0);
  std::vector<Share> shares;
  CellAssembler cell = cell_assembler();
  for_each_cell(cell, x, true, predictions, [&] {
    find_shares(cell, constraints, shares);
    add_to_matrix(cell, shares, jacobian);
    for (const Share &row : shares)
      result.residual[row.unknown] += row.weight * cell.residual[row.position];

    for (const CellAssembler::Block &block : cell.blocks)
      for (unsigned i = 0; i < block.size; ++i) {
        const unsigned column = block.unknown(i);
        const Constraints::Line *line = constraints.find(column);
        if (line == nullptr)
          continue;
        for (const Share &row : shares) {
          const double entry =
              row.weight * cell.jacobian[row.position * cell.width + block.offset + i];
          result.residual[row.unknown] += entry * (target[column] - x[column]);
          result.boundary_drive[row.unknown] += std::abs(entry * line->value);
        }
      }
  });
  discretization.layout().combine(result.residual);
  discretization.layout().combine(result.boundary_drive);
  result.uses_predictions = ranks::any(cell.prediction_access.was_used);
  return result;
}

} // namespace convecta::internal
