#include "assembly/mesh_motion.h"

namespace convecta::internal {

void MeshMotion::move_geometry(Site &site, const MappedPoint &point, bool is_on_axis) {
  const Model &model = site.zone.model;
  PointData &data = site.data;
  const FieldState<Vector> &d = data.fields[site.motion.value()];
  Tensor deformation(isotropic(1));
  for (unsigned i = 0; i < model.dimension; ++i) {
    deformation[i] += d.gradient[i];
    data.position[i] = point.position[i] + d.value[i];
    data.mesh_velocity[i] = d.rate[i];
  }
  inverse = invert(deformation);
  data.stretch = determinant(deformation);
  const Real hoop = !model.is_axisymmetric ? 1
                    : is_on_axis           ? deformation[0][0]
                                           : data.position[0] / point.position[0];
  is_inverted = data.stretch <= 0 || hoop <= 0;
  data.stretch *= hoop;

  data.normal = Vector({point.normal[0], point.normal[1], point.normal[2]}) * inverse;
  if (point.normal != Place{}) {
    const Real length = norm(data.normal);
    data.normal /= length;
    data.stretch *= length;
  }
}

void MeshMotion::push_forward(Site &site, const MappedPoint &point, bool is_on_axis,
                              bool has_previous) {
  move_geometry(site, point, is_on_axis);
  const unsigned dim = site.zone.model.dimension;
  for (const Slot &slot : site.slots) {
    if (slot.field == site.motion.value().index)
      continue;
    const Vector gradient = std::exchange(*slot.gradient, Vector());
    Real drift;
    for (unsigned j = 0; j < dim; ++j) {
      for (unsigned a = 0; a < dim; ++a)
        (*slot.gradient)[j] += gradient[a] * inverse[a][j];
      drift += site.data.mesh_velocity[j] * (*slot.gradient)[j];
    }
    if (site.zone.model.fields[slot.field].carriage)
      continue;
    *slot.rate -= drift;
    if (has_previous)
      *slot.previous += site.data.time_step * drift;
  }
}

void MeshMotion::pull_back(Site &site, const MappedPoint &point) const {
  const Model &model = site.zone.model;
  if (is_inverted) {
    site.material.complaint = "The mesh has turned inside out in the cell that was at " +
                              describe(point.position, model.dimension) + ".";
    for (const Slot &slot : site.slots)
      *slot.f0 = NAN;
  }
  const double plane = point.weight > 0 ? point.plain_weight / point.weight : 0;
  for (const Slot &slot : site.slots) {
    if (slot.field == site.motion.value().index) {
      *slot.f0 *= plane;
      *slot.f1 *= plane;

      continue;
    }
    *slot.f0 *= site.data.stretch;
    const Vector flux = site.data.stretch * *slot.f1;
    for (unsigned a = 0; a < model.dimension; ++a) {
      (*slot.f1)[a] = 0;
      for (unsigned j = 0; j < model.dimension; ++j)
        (*slot.f1)[a] += inverse[a][j] * flux[j];
    }
  }
}

} // namespace convecta::internal
