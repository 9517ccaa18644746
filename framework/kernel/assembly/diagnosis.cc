#include "assembly/diagnosis.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

bool has_finite_terms(const Site &site) {
  return std::all_of(site.slots.begin(), site.slots.end(), [&](const Slot &slot) {
    Real sum = *slot.f0;
    for (unsigned j = 0; j < site.zone.model.dimension; ++j)
      sum += (*slot.f1)[j];
    return isfinite(sum);
  });
}

} // namespace

std::string find_fault(const System &system, const Values &x) {
  system.sites.take_complaint();
  std::string fault;
  const auto check = [&](const Needs &needs, const Site &site) {
    if (fault.empty() && !has_finite_terms(site))
      fault = InputError(needs.origin, "The terms of this plugin are not finite " +
                                           site.material.describe_point() + ".")
                  .what();
  };
  const CellAssembler::Terms physics = [&](const Point &at, Site &site) {
    for (const auto part : {&Physics::cell, &Physics::reduced_cell, &Physics::stabilize})
      for (const Instance<Physics> *instance : site.zone.physics) {
        (instance->plugin.get()->*part)(at, site.residual);
        check(instance->needs, site);
      }
  };
  const LocalMesh &mesh = system.discretization.mesh;
  CellAssembler assembler = system.cell_assembler();
  ranks::together([&] {
    for (unsigned cell = 0; fault.empty() && cell < mesh.cells.size(); ++cell) {
      assembler.begin(cell, x, false);
      assembler.integrate(physics, {});
    }
    for (unsigned face = 0; fault.empty() && face < mesh.faces.size(); ++face)
      for (const Instance<BoundaryCondition> *condition : system.conditions[face]) {
        assembler.begin(mesh.faces[face].cell, x, false);
        assembler.integrate(
            [&](const Point &at, Site &site) {
              system.face_terms(*condition, at, site);
              check(condition->needs, site);
            },
            {mesh.faces[face].number});
      }
    for (unsigned face = 0; fault.empty() && face < mesh.faces.size(); ++face)
      for (const Instance<Physics> *instance : system.bounded_physics[face]) {
        assembler.begin(mesh.faces[face].cell, x, false);
        assembler.integrate(
            [&](const Point &at, Site &site) {
              system.face_terms(*instance, face, at, site);
              check(instance->needs, site);
            },
            {mesh.faces[face].number});
      }
  });
  const std::string complaint = system.sites.take_complaint();
  return complaint.empty() ? ranks::first_text(fault) : complaint;
}

} // namespace convecta::internal
