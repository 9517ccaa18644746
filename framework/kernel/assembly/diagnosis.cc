#include "assembly/diagnosis.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

bool has_finite_terms(const PointScratch &scratch) {
  return std::all_of(scratch.slots.begin(), scratch.slots.end(), [&](const Slot &slot) {
    Real sum = *slot.f0;
    for (unsigned j = 0; j < scratch.zone.plugins.dimension; ++j)
      sum += (*slot.f1)[j];
    return isfinite(sum);
  });
}

} // namespace

std::string find_fault(const System &system, const Values &x) {
  system.scratches.take_complaint();
  std::string fault;
  const auto check = [&](const Requests &requests, const PointScratch &scratch) {
    if (fault.empty() && !has_finite_terms(scratch))
      fault = InputError(requests.origin, "The terms of this plugin are not finite " +
                                              scratch.material.describe_point() + ".")
                  .what();
  };
  const CellAssembler::Terms physics = [&](const Point &at, PointScratch &scratch) {
    for (const auto part :
         {&Physics::cell, &Physics::dependent_terms, &Physics::reduced_cell, &Physics::stabilize})
      for (const Instance<Physics> *instance : scratch.zone.physics) {
        const Override<const Residual *> sums(
            scratch.sums, part == &Physics::dependent_terms ? &scratch.residual : nullptr);
        (instance->plugin.get()->*part)(at, scratch.residual);
        check(instance->requests, scratch);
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
            [&](const Point &at, PointScratch &scratch) {
              system.face_terms(*condition, at, scratch);
              check(condition->requests, scratch);
            },
            {mesh.faces[face].number});
      }
    for (unsigned face = 0; fault.empty() && face < mesh.faces.size(); ++face)
      for (const Instance<Physics> *instance : system.bounded_physics[face]) {
        assembler.begin(mesh.faces[face].cell, x, false);
        assembler.integrate(
            [&](const Point &at, PointScratch &scratch) {
              system.face_terms(*instance, face, at, scratch);
              check(instance->requests, scratch);
            },
            {mesh.faces[face].number});
      }
  });
  const std::string complaint = system.scratches.take_complaint();
  return complaint.empty() ? ranks::first_text(fault) : complaint;
}

} // namespace convecta::internal
