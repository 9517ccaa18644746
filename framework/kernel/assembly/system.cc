#include "assembly/system.h"

#include "assembly/integrals.h"
#include "assembly/quantities.h"
#include "fe/initial_state.h"

#include <convecta/advanced/invariant.h>
#include <convecta/advanced/ranks.h>

#include <algorithm>

namespace convecta::internal {
namespace {

void require_same_fields(const Discretization &discretization, const PluginSet &plugins) {
  bool are_same = plugins.fields.size() == discretization.spaces.size();
  for (unsigned f = 0; are_same && f < plugins.fields.size(); ++f)
    are_same = plugins.n_components(f) == discretization.spaces[f].n_components;
  if (!are_same)
    throw InputError("The continued constant changes which fields the case has. Continue another.");
}

/// The share of a cell's row or column that goes to a free unknown.
struct Share {
  int unknown;
  unsigned position, field;
  double weight;
};

void find_shares(const CellAssembler &cell, const Constraints &constraints, const FieldSet &active,
                 std::vector<Share> &shares) {
  shares.clear();
  for (const CellAssembler::Block &block : cell.blocks)
    for (unsigned i = 0; active[block.field] != 0 && i < block.size; ++i)
      if (const Constraints::Line *line = constraints.find(block.unknown(i))) {
        for (const Term &term : line->terms)
          shares.push_back(
              {static_cast<int>(term.master), block.offset + i, block.field, term.weight});
      } else {
        shares.push_back({static_cast<int>(block.unknown(i)), block.offset + i, block.field, 1});
      }
}

/// What the pattern has no room for is left out.
void add_to_matrix(const CellAssembler &cell, std::vector<Share> &shares, SparseMatrix &matrix) {
  std::sort(shares.begin(), shares.end(),
            [](const Share &a, const Share &b) { return a.unknown < b.unknown; });
  PaddedArray merged;
  std::vector<Share> columns;
  std::optional<unsigned> field;
  for (auto row = shares.begin(), end = row; row != shares.end(); row = end) {
    end = std::find_if(row, shares.end(),
                       [&](const Share &next) { return next.unknown != row->unknown; });
    const double *source = &cell.jacobian[row->position * cell.width];
    if (end - row > 1 || row->weight != 1) {
      merged.assign(cell.width, 0);
      for (auto part = row; part != end; ++part)
        for (std::size_t j = 0; j < cell.width; j += pack_width)
          pack_at(&merged[j]) +=
              part->weight * pack_at(&cell.jacobian[part->position * cell.width + j]);
      source = merged.data();
    }
    if (std::exchange(field, row->field) != row->field) {
      columns.clear();
      std::copy_if(
          shares.begin(), shares.end(), std::back_inserter(columns),
          [&](const Share &column) { return matrix.couplings.within[*field][column.field]; });
    }
    // The row of a global unknown is too long to walk.
    const int *first = matrix.columns.data(), *last = first + matrix.starts[row->unknown + 1];
    std::size_t k = matrix.starts[row->unknown];
    const bool is_long = last - (first + k) > 4096;
    for (const Share &column : columns) {
      if (is_long)
        k = std::lower_bound(first + k, last, column.unknown) - first;
      while (matrix.columns[k] < column.unknown)
        ++k;
      CONVECTA_INVARIANT(k < matrix.starts[row->unknown + 1] && matrix.columns[k] == column.unknown,
                         "the pattern has room for each coupling that it lists");
      matrix.values[k] += column.weight * source[column.position];
    }
  }
}

void add_outer_entries(const CellAssembler &cell, const Constraints &constraints, const Values &x,
                       SparseMatrix &matrix, const std::vector<unsigned short> &field_of,
                       Values &residual) {
  const auto add_entry = [&](unsigned row, unsigned column, double value) {
    const int *begin = &matrix.columns[matrix.starts[row]],
              *end = matrix.columns.data() + matrix.starts[row + 1];
    if (const int *place = std::lower_bound(begin, end, column);
        place != end && *place == static_cast<int>(column))
      matrix.values[place - matrix.columns.data()] += value;
  };
  for (const CellAssembler::OuterEntry &outer : cell.outer_entries) {
    const auto add = [&](unsigned row, double value) {
      const Constraints::Line *line = constraints.find(outer.column);
      if (line == nullptr)
        return add_entry(row, outer.column, value);
      residual[row] += value * (line->value - x[outer.column]);
      for (const Term &term : line->terms) {
        residual[row] += value * term.weight * x[term.master];
        add_entry(row, term.master, value * term.weight);
      }
    };
    if (matrix.active[field_of[outer.row]] == 0)
      continue;
    if (const Constraints::Line *line = constraints.find(outer.row))
      for (const Term &term : line->terms)
        add(term.master, term.weight * outer.value);
    else
      add(outer.row, outer.value);
  }
}

} // namespace

System::System(const Discretization &discretization, std::unique_ptr<const PluginSet> own_plugins)
    : discretization(discretization), plugins(std::move(own_plugins)),
      scratches(*plugins, discretization.mesh.zones), placement(discretization),
      mortar(placement, *plugins), constraints(0), present_time(plugins->start_time.value_or(0)) {
  require_same_fields(discretization, *plugins);
  apply_conditions();
  typical = typical_values(discretization, *plugins, prescriptions);
  scratches.set(&PointData::typical, typical);

  const LocalMesh &mesh = discretization.mesh;
  std::vector<Coordinates> periods;
  for (const Place &shift : mesh.forest.periods)
    periods.push_back(Coordinates({shift[0], shift[1], shift[2]}));
  scratches.set(&PointData::periods, periods);
  for (const Face &face : mesh.faces) {
    std::vector<const Instance<Physics> *> &ending = bounded_physics.emplace_back();
    const std::vector<const Instance<BoundaryCondition> *> &own =
        conditions[&face - mesh.faces.data()];
    const auto is_tied = [&](const Instance<Physics> *instance) {
      const std::vector<unsigned> &unknowns = instance->requests.unknowns;
      return std::any_of(own.begin(), own.end(), [&](const Instance<BoundaryCondition> *one) {
        const std::vector<unsigned> &tied = one->requests.targets;
        return one->requests.is_tie &&
               std::find_first_of(tied.begin(), tied.end(), unknowns.begin(), unknowns.end()) !=
                   tied.end();
      });
    };
    for (const Instance<Physics> *instance : scratches[mesh.cells[face.cell].zone].zone.physics)
      if (instance->requests.uses_faces && !face.is_periodic && !face.is_on_axis &&
          !is_tied(instance) &&
          !(face.other_zone && scratches[*face.other_zone].zone.runs(*instance)))
        ending.push_back(instance);
  }

  measure();
}

void System::follow_mesh(const Values &x) {
  placement.state = x;
  mortar = {placement, *plugins};
  apply_conditions();
  measure();
}

void System::measure() {
  for (const Instance<BoundaryCondition> &condition : plugins->conditions)
    areas[&condition] = area_of(*this, condition);
  rims = find_rims(*this, areas);
  scratches.set(&PointData::volume_integrals, volume_integrals(*this));
  nonlocal_terms.connect(*this);
}

void System::blindfold(const PointScratches &blind) const {
  blind.hide_fields();
  blind.set(&PointData::time, present_time);
  blind.set(&PointData::homotopy_parameter, present_homotopy_parameter);
}

void System::apply_conditions() {
  const PointScratches blind(*plugins, discretization.mesh.zones);
  blindfold(blind);
  prescriptions = prescribe_on_faces(placement, *plugins, blind);
  constraints = boundary_constraints(placement, *plugins, blind, prescriptions, mortar, held);
  conditions.assign(discretization.mesh.faces.size(), {});
  for (const Prescription &prescription : prescriptions) {
    auto &on_face = conditions[prescription.face];
    if (prescription.condition != nullptr &&
        std::count(on_face.begin(), on_face.end(), prescription.condition) == 0)
      on_face.push_back(prescription.condition);
  }
}

/// Without a formula no point writes its rates, so those of the last point must not stay.
void System::set_rate(RateFormula formula) {
  rate = std::move(formula);
  scratches.set(&PointData::has_rates, !rate.offset.empty());
  for (unsigned zone = 0; zone < scratches.size(); ++zone)
    for (const Slot &slot : scratches[zone].slots)
      *slot.rate = 0;
}

void System::set_damping(const std::vector<double> &weights) {
  for (unsigned zone = 0; zone < scratches.size(); ++zone)
    scratches[zone].damping = weights;
}

void System::set_time(double time, RateFormula formula) {
  set_rate(std::move(formula));
  scratches.set(&PointData::time, time);
  scratches.set(&PointData::transient, true);
  present_time = time;
  apply_conditions();
}

void System::shift_past(const Values &change) {
  for (std::size_t i = 0; i < change.size(); ++i)
    rate.offset[i] -= rate.factor * change[i];
  for (RateFormula::Past &state : rate.past)
    std::transform(change.begin(), change.end(), state.x.begin(), state.x.begin(), std::plus());
}

void System::set_homotopy_parameter(double homotopy_parameter) {
  scratches.set(&PointData::homotopy_parameter, present_homotopy_parameter = homotopy_parameter);
  apply_conditions();
}

void System::set_ranges(const std::vector<double> &ranges, bool is_final) {
  std::vector<std::optional<double>> slopes(ranges.size());
  for (std::size_t f = 0; f < ranges.size(); ++f)
    if (ranges[f] > 0 || is_final)
      slopes[f] = std::max(ranges[f] / discretization.mesh.diameter, 1e-30);
  scratches.set(&PointData::typical_slopes, slopes);
}

Values System::initial_state() const {
  Values x = internal::initial_state(discretization, *plugins, typical);
  Constraints given(x.size());
  constrain_given_fields(discretization, *plugins, scratches, given);
  given.apply(x);
  discretization.layout().update_ghosts(x);
  return with_initial_quantities(*this, x);
}

void System::face_terms(const Instance<BoundaryCondition> &condition, const Point &at,
                        PointScratch &scratch) const {
  scratch.data.boundary_area = areas.at(&condition);
  condition.plugin->face(at, scratch.residual);
}

void System::face_terms(const Instance<Physics> &instance, unsigned face, const Point &at,
                        PointScratch &scratch) const {
  std::vector<char> &flags = scratch.data.field_has_condition;
  std::fill(flags.begin(), flags.end(), 0);
  for (const Instance<BoundaryCondition> *condition : conditions[face])
    for (const unsigned field : condition->requests.targets)
      flags[field] = 1;
  std::vector<std::string_view> &tags = scratch.data.tags;
  tags.clear();
  const LabelSet &labels = discretization.mesh.face_labels[discretization.mesh.faces[face].labels];
  for (const Instance<BoundaryCondition> &condition : plugins->conditions)
    if (const Requests &own = condition.requests;
        own.targets.empty()
            ? own.boundaries.contains(labels)
            : std::count(conditions[face].begin(), conditions[face].end(), &condition) > 0)
      tags.insert(tags.end(), own.tags.begin(), own.tags.end());
  instance.plugin->boundary_face(at, scratch.residual);
}

void System::all_face_terms(unsigned face, const Point &at, PointScratch &scratch) const {
  for (const Instance<BoundaryCondition> *condition : conditions[face])
    face_terms(*condition, at, scratch);
  for (const Instance<Physics> *instance : bounded_physics[face])
    face_terms(*instance, face, at, scratch);
}

void System::add_face_terms(CellAssembler &assembler, unsigned face,
                            PredictedValues *predictions) const {
  assembler.integrate(
      [&](const Point &at, PointScratch &scratch) { all_face_terms(face, at, scratch); },
      {discretization.mesh.faces[face].number, false, predictions});
}

void System::for_each_cell(CellAssembler &assembler, const Values &x, bool with_jacobian,
                           Predictions *predictions, const std::function<void()> &take) const {
  const LocalMesh &mesh = discretization.mesh;
  nonlocal_terms.update(x);
  if (predictions != nullptr)
    predictions->resize(mesh.cells.size() + mesh.faces.size() + rims.size());
  const auto predicted = [&](std::size_t i) {
    return predictions != nullptr ? &(*predictions)[i] : nullptr;
  };
  ranks::together([&] {
    std::size_t next_rim = mesh.cells.size() + mesh.faces.size();
    for (unsigned cell = 0, face = 0; cell < mesh.cells.size(); ++cell) {
      assembler.begin(cell, x, with_jacobian);
      assembler.integrate_physics(predicted(cell));
      for (; face < mesh.faces.size() && mesh.faces[face].cell == cell; ++face)
        if (!conditions[face].empty() || !bounded_physics[face].empty()) {
          add_face_terms(assembler, face, predicted(mesh.cells.size() + face));
          for (auto [rim, end] = rims.equal_range(face); rim != end; ++rim)
            add_rim_terms(*this, rim->second, face, assembler, predicted(next_rim++));
        }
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
  CONVECTA_INVARIANT(x.size() == discretization.layout().size(),
                     "a state has its ghosts and derived nodes");
  Values result(x.size());
  CellAssembler cell = cell_assembler();
  cell.prediction_access.mode = PredictionAccess::Mode::replay;
  for_each_cell(cell, x, false, replayed, [&] {
    for (const CellAssembler::Block &block : cell.blocks)
      for (unsigned i = 0; i < block.size; ++i)
        result[block.unknown(i)] += cell.residual[block.offset + i];
  });
  constraints.hand_to_masters(result);
  discretization.layout().combine(result);
  return result;
}

/// One cell mostly shows all that the pattern needs, which saves assembling the matrix twice.
Couplings System::couplings_of_a_cell(const Values &x) const {
  CellAssembler cell = cell_assembler();
  ranks::together([&] {
    if (discretization.mesh.cells.empty())
      return;
    cell.begin(discretization.mesh.cells.size() / 2, x, true);
    cell.integrate_physics(nullptr);
  });
  return cell.couplings;
}

System::Linearization System::linearize(const Values &x, Method method, SparseMatrix &jacobian,
                                        Predictions *predictions) const {
  Values target = x;
  constraints.apply(target);
  scratches.set(&PointData::picard, method == Method::picard);

  if (!discretization.distant_nodes.is_empty())
    jacobian.follow(constraints);
  if (nonlocal_terms.is_empty() && jacobian.may_lack_room())
    jacobian.make_room(couplings_of_a_cell(x));

  Linearization result = {Values(x.size()), Values(x.size())};
  std::fill(jacobian.values.begin(), jacobian.values.end(), 0);
  std::vector<Share> shares;
  CellAssembler cell = cell_assembler();
  for_each_cell(cell, x, true, predictions, [&] {
    find_shares(cell, constraints, jacobian.active, shares);
    add_to_matrix(cell, shares, jacobian);
    add_outer_entries(cell, constraints, x, jacobian, discretization.field_of, result.residual);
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
  if (jacobian.make_room(cell.couplings))
    return linearize(x, method, jacobian, predictions);
  discretization.layout().combine(result.residual);
  discretization.layout().combine(result.boundary_drive);
  result.row_sums = jacobian.row_sums();
  result.uses_predictions = ranks::any(cell.prediction_access.was_used);
  return result;
}

} // namespace convecta::internal
