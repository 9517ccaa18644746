#include "assembly/system.h"

#include "assembly/integrals.h"
#include "assembly/matrix_entries.h"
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

} // namespace

System::System(const Discretization &discretization, std::unique_ptr<const PluginSet> own_plugins)
    : discretization(discretization), plugins(std::move(own_plugins)),
      scratches(*plugins, discretization.mesh.zones), placement(discretization),
      mortar(placement, *plugins), constraints(0), facing_surfaces(discretization, *plugins),
      concentrated_places(find_concentrated_terms(discretization.mesh, *plugins, scratches)),
      present_time(plugins->start_time.value_or(0)) {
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
  if (!plugins->removers().empty())
    scratches.set(&PointData::dead_volume, dead_volume(discretization.mesh));
  nonlocal_terms.connect(*this);
}

void System::look_afar(const Values &x) const {
  nonlocal_terms.update(x);
  facing_surfaces.displace(x, rate.previous);
}

CellValues System::cell_values() const {
  CellValues values(placement, scratches, rate, nonlocal_terms.answers);
  values.facing_surfaces = facing_surfaces.is_empty() ? nullptr : &facing_surfaces;
  return values;
}

CellAssembler System::cell_assembler() const {
  CellAssembler assembler(placement, scratches, rate, nonlocal_terms.answers);
  assembler.concentrated_places = &concentrated_places;
  return assembler;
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
  const std::optional<unsigned> beyond = discretization.mesh.faces[face].other_zone;
  scratch.data.fields_beyond = beyond ? &scratches[*beyond].zone.has_field : nullptr;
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
  Values result = facing_surfaces.is_empty() ? Values(x.size())
                  : replayed != nullptr && linearized_facings
                      ? linearized_facings->residual_at(x)
                      : FacingTerms(*this, x, false).residual;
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

  if (!facing_surfaces.is_empty())
    jacobian.join(linearized_facings.emplace(*this, x, true).groups);

  Linearization result = {Values(x.size()), Values(x.size())};
  std::fill(jacobian.values.begin(), jacobian.values.end(), 0);
  if (linearized_facings) {
    for (std::size_t i = 0; i < x.size(); ++i)
      result.residual[i] =
          jacobian.active[discretization.field_of[i]] * linearized_facings->residual[i];
    constraints.hand_to_masters(result.residual);
    add_outer_entries(linearized_facings->entries, constraints, x, jacobian,
                      discretization.field_of, result.residual);
  }
  std::vector<Share> shares;
  CellAssembler cell = cell_assembler();
  for_each_cell(cell, x, true, predictions, [&] {
    find_shares(cell, constraints, jacobian.active, shares);
    add_to_matrix(cell, shares, jacobian);
    add_outer_entries(cell.outer_entries, constraints, x, jacobian, discretization.field_of,
                      result.residual);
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
  result.uses_predictions =
      ranks::any(cell.prediction_access.was_used) || (predictions != nullptr && linearized_facings);
  return result;
}

} // namespace convecta::internal
