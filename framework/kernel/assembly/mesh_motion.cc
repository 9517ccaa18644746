#include "assembly/mesh_motion.h"

namespace convecta::internal {

void MeshMotion::move_geometry(PointScratch &scratch, const MappedPoint &point, bool is_on_axis) {
  const PluginSet &plugins = scratch.zone.plugins;
  PointData &data = scratch.data;
  const FieldState<Vector> &d = data.fields[scratch.motion.value()];
  Tensor deformation(isotropic(1));
  for (unsigned i = 0; i < plugins.dimension; ++i) {
    deformation[i] += d.gradient[i];
    data.position[i] = point.position[i] + d.value[i];
    data.mesh_velocity[i] = scratch.carries_material ? Real(0) : d.rate[i];
  }
  inverse = invert(deformation);
  data.stretch = determinant(deformation);
  const Real hoop = !plugins.is_axisymmetric ? 1
                    : is_on_axis             ? deformation[0][0]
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

void MeshMotion::push_forward(PointScratch &scratch, const MappedPoint &point, bool is_on_axis,
                              bool has_previous) {
  move_geometry(scratch, point, is_on_axis);
  const unsigned dim = scratch.zone.plugins.dimension;
  for (const Slot &slot : scratch.slots) {
    if (slot.field == scratch.motion.value().index)
      continue;
    const Vector gradient = std::exchange(*slot.gradient, Vector());
    Real drift;
    for (unsigned j = 0; j < dim; ++j) {
      for (unsigned a = 0; a < dim; ++a)
        (*slot.gradient)[j] += gradient[a] * inverse[a][j];
      drift += scratch.data.mesh_velocity[j] * (*slot.gradient)[j];
    }
    if (const FieldInfo &info = scratch.zone.plugins.fields[slot.field];
        info.advection || info.is_internal)
      continue;
    *slot.rate -= drift;
    if (has_previous)
      *slot.previous += scratch.data.time_step * drift;
  }
}

void MeshMotion::pull_back(PointScratch &scratch, const MappedPoint &point) const {
  const PluginSet &plugins = scratch.zone.plugins;
  if (is_inverted) {
    scratch.material.complaint = "The mesh has turned inside out in the cell that was at " +
                                 describe(point.position, plugins.dimension) + ".";
    for (const Slot &slot : scratch.slots)
      *slot.f0 = NAN;
  }
  const double plane = point.weight > 0 ? point.plain_weight / point.weight : 0;
  for (const Slot &slot : scratch.slots) {
    if (slot.field == scratch.motion.value().index) {
      *slot.f0 *= plane;
      *slot.f1 *= plane;

      continue;
    }
    *slot.f0 *= scratch.data.stretch;
    const Vector flux = scratch.data.stretch * *slot.f1;
    for (unsigned a = 0; a < plugins.dimension; ++a) {
      (*slot.f1)[a] = 0;
      for (unsigned j = 0; j < plugins.dimension; ++j)
        (*slot.f1)[a] += inverse[a][j] * flux[j];
    }
  }
}

} // namespace convecta::internal
