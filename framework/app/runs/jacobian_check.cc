#include "app/runs/jacobian_check.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <random>

namespace convecta::internal {
namespace {

constexpr double largest_difference = 1e-5;

/// One plugin's terms, and the cells or faces that they are integrated over.
struct Subject {
  struct Integral {
    unsigned cell;
    CellAssembler::Terms terms;
    CellAssembler::Quadrature quadrature;
  };
  std::string name;
  std::vector<Integral> integrals;
};

Subject on_cells(const System &system, const std::string &name, const CellAssembler::Terms &terms,
                 const std::function<bool(const RegionModel &)> &acts) {
  Subject subject = {name, {}};
  const std::vector<Cell> &cells = system.discretization.mesh.cells;
  for (unsigned cell = 0; cell < cells.size(); ++cell)
    if (acts(system.scratches[cells[cell].zone].zone))
      subject.integrals.push_back({cell, terms, {}});
  return subject;
}

Subject physics_subject(const System &system, const Instance<Physics> &instance) {
  Subject subject = on_cells(
      system, instance.requests.origin.path,
      [&](const Point &at, PointScratch &scratch) {
        if (instance.requests.has_dependent_terms)
          scratch.add_physics(at, scratch.residual);
        else
          instance.plugin->cell(at, scratch.residual);
        instance.plugin->stabilize(at, scratch.residual);
        instance.plugin->reduced_cell(at, scratch.residual);
        instance.plugin->concentrated_terms(at, scratch.residual);
      },
      [&](const RegionModel &zone) { return zone.runs(instance); });
  for (std::size_t i = 0, n_cells = subject.integrals.size();
       instance.requests.uses_faces && i < n_cells; ++i) {
    const unsigned cell = subject.integrals[i].cell;
    for (const FaceNeighbour &face_neighbour : system.discretization.face_neighbours[cell])
      subject.integrals.push_back({cell,
                                   [&](const Point &at, PointScratch &scratch) {
                                     instance.plugin->interior_face(at, scratch.residual);
                                   },
                                   {no_face, false, nullptr, &face_neighbour}});
  }
  const std::vector<Face> &faces = system.discretization.mesh.faces;
  for (unsigned f = 0; f < faces.size(); ++f)
    if (std::count(system.bounded_physics[f].begin(), system.bounded_physics[f].end(), &instance) >
        0)
      subject.integrals.push_back({faces[f].cell,
                                   [&, f](const Point &at, PointScratch &scratch) {
                                     system.face_terms(instance, f, at, scratch);
                                   },
                                   {faces[f].number}});
  return subject;
}

/// A law is checked as a source term in the first equation.
Subject law_subject(const System &system, const PropertySource &source, unsigned property) {
  const bool is_tensor = system.plugins->properties[property].is_tensor;
  return on_cells(
      system, source.requests->origin.path,
      [=](const Point &at, PointScratch &scratch) {
        const Vector probe({1, 0.6, 0.3});
        *scratch.slots[0].f0 += is_tensor ? probe * Property<Tensor>(property)(at) * probe
                                          : Property<Scalar>(property)(at);
      },
      [&](const RegionModel &zone) {
        return zone.sources[property] == &source && zone.provides(*source.requests);
      });
}

std::vector<Subject> subjects_of(const System &system) {
  const PluginSet &plugins = *system.plugins;
  std::vector<Subject> subjects;
  for (const PropertySource &source : plugins.property_sources)
    for (unsigned p = 0; source.law && p < plugins.properties.size(); ++p)
      if (!plugins.properties[p].is_law &&
          folded_model(plugins.properties[p].name) == folded_model(source.name))
        subjects.push_back(law_subject(system, source, p));
  for (const Instance<Physics> &instance : plugins.physics)
    subjects.push_back(physics_subject(system, instance));
  if (std::any_of(plugins.physics.begin(), plugins.physics.end(),
                  [](const auto &instance) { return !instance.requests.upwinded.empty(); })) {
    subjects.push_back(on_cells(system, "all physics, with SUPG", CellAssembler::all_physics,
                                [](const RegionModel & /*zone*/) { return true; }));
    for (Subject::Integral &integral : subjects.back().integrals)
      integral.quadrature.is_stabilized = true;
  }
  for (const Instance<BoundaryCondition> &instance : plugins.conditions) {
    Subject &subject = subjects.emplace_back(Subject{instance.requests.origin.path, {}});
    const std::vector<Face> &faces = system.discretization.mesh.faces;
    for (unsigned f = 0; f < faces.size(); ++f)
      if (std::count(system.conditions[f].begin(), system.conditions[f].end(), &instance) > 0)
        subject.integrals.push_back({faces[f].cell,
                                     [&](const Point &at, PointScratch &scratch) {
                                       system.face_terms(instance, at, scratch);
                                     },
                                     {faces[f].number}});
  }
  return subjects;
}

/// Random values in one field, of a tenth of the spread of its boundary and initial values.
Values noise(const System &system, unsigned field, std::mt19937 &generator) {
  const Discretization &discretization = system.discretization;
  Values x = system.initial_state();
  system.constraints.apply(x);
  double spread = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    if (discretization.field_of[i] == field)
      spread = std::max(spread, std::abs(x[i] - system.typical[field]));
  spread = std::max(ranks::max(spread), 0.01 * std::abs(system.typical[field]));
  std::uniform_real_distribution<double> share(0, 0.1);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = discretization.field_of[i] == field ? share(generator) * (spread > 0 ? spread : 1) : 0;
  discretization.layout().update_ghosts(x);
  return x;
}

Values plus(Values x, double factor, const Values &direction) {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] += factor * direction[i];
  return x;
}

/// For the equations of each field: J v against the central difference with the step h v.
std::vector<double> relative_differences(const System &system, const Subject &subject,
                                         const Values &x, const Values &v, double h) {
  const std::size_t n_fields = system.plugins->fields.size();
  std::vector<double> misfit(n_fields), size(n_fields);
  const Values ahead = plus(x, h, v), behind = plus(x, -h, v);
  CellAssembler cell = system.cell_assembler();
  ranks::together([&] {
    for (const Subject::Integral &integral : subject.integrals) {
      const auto assemble = [&](const Values &state, bool with_jacobian) {
        cell.begin(integral.cell, state, with_jacobian);
        cell.integrate(integral.terms, integral.quadrature);
        return cell.residual;
      };
      const PaddedArray above = assemble(ahead, false), below = assemble(behind, false);
      assemble(x, true);
      std::vector<double> outer(cell.width);
      for (const CellAssembler::OuterEntry &entry : cell.outer_entries)
        outer[entry.position] += entry.value * v[entry.column];
      for (const CellAssembler::Block &rows : cell.blocks)
        for (unsigned i = rows.offset; i < rows.offset + rows.size; ++i) {
          double exact = outer[i];
          for (const CellAssembler::Block &columns : cell.blocks)
            for (unsigned j = 0; j < columns.size; ++j)
              exact += cell.jacobian[i * cell.width + columns.offset + j] * v[columns.unknown(j)];
          const double difference = (above[i] - below[i]) / (2 * h);
          misfit[rows.field] += std::abs(exact - difference);
          // The last term keeps a derivative that drowns in round-off from counting as wrong.
          size[rows.field] +=
              std::max(std::abs(exact), std::abs(difference)) + 1e-7 * std::abs(above[i]);
        }
    }
  });
  misfit = ranks::sum(misfit);
  size = ranks::sum(size);
  for (std::size_t f = 0; f < n_fields; ++f)
    misfit[f] = !std::isfinite(misfit[f]) ? HUGE_VAL : misfit[f] == 0 ? 0 : misfit[f] / size[f];
  return misfit;
}

} // namespace

bool check_jacobian(System &system, Log &log) {
  const std::vector<FieldInfo> &fields = system.plugins->fields;
  std::mt19937 generator(ranks::mine());
  Values x = system.initial_state();
  std::vector<Values> directions;
  for (unsigned f = 0; f < fields.size(); ++f) {
    // An internal state is no unknown of Newton's method.
    const double share = fields[f].is_internal ? 0 : 1;
    x = plus(x, share, noise(system, f, generator));
    directions.push_back(plus(Values(x.size()), share, noise(system, f, generator)));
  }

  const bool has_states =
      std::any_of(fields.begin(), fields.end(), std::mem_fn(&FieldInfo::is_internal));
  system.set_ranges(std::vector<double>(fields.size()), true);
  if (const std::optional<double> time = system.plugins->start_time)
    system.set_time(*time, {1,
                            plus(Values(x.size()), -1, system.initial_state()),
                            has_states ? 1.0 : 0,
                            system.initial_state(),
                            {{-1, *time, system.initial_state()}}});

  log.line("Relative differences between the Jacobian and finite differences:");
  bool all_agree = true;
  for (const Subject &subject : subjects_of(system)) {
    double worst = 0;
    std::string block;
    for (unsigned column = 0; column < fields.size(); ++column) {
      std::vector<double> best(fields.size(), HUGE_VAL);
      for (const double h : {1e-2, 1e-4, 1e-6}) {
        const std::vector<double> found =
            relative_differences(system, subject, x, directions[column], h);
        for (unsigned row = 0; row < fields.size(); ++row)
          best[row] = std::min(best[row], found[row]);
      }
      for (unsigned row = 0; row < fields.size(); ++row)
        if (best[row] > worst) {
          worst = best[row];
          block = "the equation of " + fields[row].name + " with respect to " + fields[column].name;
        }
    }
    const bool agrees = worst <= largest_difference;
    log.line(formatted("  %-44s %8.1e  ", subject.name.c_str(), worst) +
             (agrees ? "ok" : "WRONG in " + block));
    all_agree &= agrees;
  }
  if (const std::string complaint = system.scratches.take_complaint(); !complaint.empty())
    log.line(complaint);
  return all_agree;
}

} // namespace convecta::internal
