#include "solvers/linear/virtual_work.h"

#include "assembly/point_terms.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// A field that is linear in the place, at one point.
struct Variation {
  Coordinates value;
  dealii::Tensor<2, 3> gradient;
};

/// The motions, and last a strain with both shear and dilatation.
std::vector<Variation> variations_at(const FreeBody &body, const Point &at) {
  Coordinates place;
  for (unsigned d = 0; d < 3; ++d)
    place[d] = at.position()[d].value();
  std::vector<Variation> all;
  for (const RigidMotion &motion : body.motions) {
    const Coordinates &w = motion.spin;
    all.push_back({motion.at(place), {}});
    for (unsigned d = 0; d < 3; ++d) {
      all.back().gradient[(d + 2) % 3][(d + 1) % 3] = w[d];
      all.back().gradient[(d + 1) % 3][(d + 2) % 3] = -w[d];
    }
  }
  Variation &strain = all.emplace_back();
  strain.gradient[1][1] = 1 / body.radius;
  strain.value = strain.gradient * (place - body.motions[0].centre);
  return all;
}

/// Gives each lane the derivative along one variation.
void seed_variations(const std::vector<Variation> &variations, double rate_factor,
                     FieldState<Vector> &state) {
  for (unsigned i = 0; i < 3; ++i) {
    Real::Lanes lanes = {};
    for (std::size_t k = 0; k < variations.size(); ++k)
      lanes[k] = variations[k].value[i];
    state.value[i] = Real(state.value[i].value(), lanes);
    state.rate[i] = Real(state.rate[i].value(), rate_factor * lanes);
    for (unsigned j = 0; j < 3; ++j) {
      for (std::size_t k = 0; k < variations.size(); ++k)
        lanes[k] = variations[k].gradient[i][j];
      state.gradient[i][j] = Real(state.gradient[i][j].value(), lanes);
    }
  }
}

void add_own_equation(const std::vector<Variation> &variations, const Vector &f0, const Tensor &f1,
                      double weight, VirtualWork &work) {
  const std::size_t n = work.load.size();
  for (std::size_t a = 0; a <= n; ++a) {
    const Variation &test = variations[a];
    Real power;
    double stress_size = 0;
    for (unsigned i = 0; i < 3; ++i) {
      power += weight * f0[i] * test.value[i];
      for (unsigned j = 0; j < 3; ++j) {
        power += weight * f1[i][j] * test.gradient[i][j];
        stress_size += std::abs(f1[i][j].value() * test.gradient[i][j]);
      }
    }
    if (a == n) {
      work.strain_stiffness += std::abs(power.derivatives()[a]);
      return;
    }
    work.load[a] += power.value();
    work.gross_load[a] += std::abs(power.value());
    work.force_size[a] += weight * norm(f0).value() * test.value.norm();
    work.stress_size[a] += weight * stress_size;
    work.gross_stiffness[a] += std::abs(power.derivatives()[a]);
    for (std::size_t b = 0; b < n; ++b) {
      work.stiffness[a * n + b] += power.derivatives()[b] / 2;
      work.stiffness[b * n + a] += power.derivatives()[b] / 2;
    }
  }
}

void add_violations(const PointScratch &scratch, double weight, VirtualWork &work) {
  const std::size_t n = work.load.size();
  for (const Slot &slot : scratch.slots) {
    const FieldInfo &info = scratch.zone.plugins.fields[slot.field];
    if (!info.options.is_multiplier && info.multiplier_in == nullptr)
      continue;
    const Real::Lanes &changes = slot.f0->derivatives();
    for (std::size_t k = 0; k < n * n; ++k)
      work.violations[k] += weight * changes[k / n] * changes[k % n];
    for (std::size_t k = 0; k <= n; ++k)
      work.all_violations += weight * changes[k] * changes[k];
  }
}

void add_facing_terms(const System &system, const Values &x, const FreeBody &body,
                      VirtualWork &work) {
  const FacingTerms terms(system, x, true);
  std::vector<Values> motions;
  for (const RigidMotion &motion : body.motions)
    motions.push_back(nodal_motion(system.discretization, body, motion));
  const std::size_t n = motions.size();
  for (std::size_t a = 0; a < n; ++a) {
    Values forces(x.size());
    for (const CellAssembler::OuterEntry &entry : terms.entries)
      forces[entry.row] += entry.value * motions[a][entry.column];
    // A surface that has tilted turns a part of its force along the motion. That is to be measured
    // against the whole force.
    for (const auto &[node, place] : body.nodes)
      for (unsigned c = 0; c < system.discretization.spaces[body.field].n_components; ++c) {
        const double size = body.motions[a].at(place).norm() * std::abs(terms.residual[node + c]);
        work.gross_load[a] += size;
        work.force_size[a] += size;
      }
    for (std::size_t i = 0; i < x.size(); ++i) {
      work.load[a] += motions[a][i] * terms.residual[i];
      work.gross_stiffness[a] += std::abs(motions[a][i] * forces[i]);
      for (std::size_t b = 0; b < n; ++b) {
        work.stiffness[a * n + b] += motions[b][i] * forces[i] / 2;
        work.stiffness[b * n + a] += motions[b][i] * forces[i] / 2;
      }
    }
  }
}

} // namespace

VirtualWork virtual_work(const System &system, const Values &x, const FreeBody &body) {
  const std::vector<double> single(body.motions.size()), pairs(single.size() * single.size());
  VirtualWork work = {single, single, single, single, pairs, single, 0, pairs, 0};
  const Field<Vector> field = {body.field};
  system.look_afar(x);
  CellValues values = system.cell_values();
  ranks::together([&] {
    for (const unsigned cell : body.cells)
      for_each_integral(system, cell, [&](const Rule &rule, const auto &add_terms) {
        values.reinit(cell, rule, x);
        values.clear_seeds();
        PointScratch &scratch = values.scratch();
        for (std::size_t q = 0; q < rule.size(); ++q) {
          const Point at = values.at(q);
          const std::vector<Variation> variations = variations_at(body, at);
          FieldState<Vector> &state = scratch.data.fields[field];
          const Override<FieldState<Vector>> unvaried(state, state);
          seed_variations(variations, system.rate_factor(), state);
          scratch.residual.value(field) = Vector();
          scratch.residual.gradient(field) = Tensor();
          add_terms(at);
          const double weight = values.points()[q].weight;
          add_own_equation(variations, scratch.residual.value(field),
                           scratch.residual.gradient(field), weight, work);
          add_violations(scratch, weight, work);
        }
      });
  });
  if (!system.facing_surfaces.is_empty())
    add_facing_terms(system, x, body, work);
  for (std::vector<double> *sums :
       {&work.load, &work.gross_load, &work.force_size, &work.stress_size, &work.stiffness,
        &work.gross_stiffness, &work.violations})
    *sums = ranks::sum(*sums);
  work.strain_stiffness = ranks::sum(work.strain_stiffness);
  work.all_violations = ranks::sum(work.all_violations);
  return work;
}

} // namespace convecta::internal
