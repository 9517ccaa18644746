#include "assembly/hoop_terms.h"

namespace convecta::internal {
namespace {

/// W A + A W'
template <class Kind> Kind turned(const Kind &a) {
  Kind result;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      result[i][j] = (i - 1.0) * a[2 - i][j] + (j - 1.0) * a[i][2 - j];
  return result;
}

/// The derivative along one axis.
template <class Kind> Kind along(const TensorGradient<Kind> &gradient, unsigned axis) {
  Kind result;
  for (unsigned i = 0; i < gradient.entries.size(); ++i)
    entry(result, i) = gradient.entries[i][axis];
  return result;
}

} // namespace

void add_hoop_terms(PointScratch &scratch, const Real &radius, bool is_on_axis,
                    bool has_laplacians) {
  for (const Field<Vector> field : scratch.vector_fields) {
    FieldState<Vector> &u = scratch.data.fields[field];
    u.gradient[2][2] = is_on_axis ? u.gradient[0][0] : u.value[0] / radius;
    u.gradient[0][2] = is_on_axis ? -u.gradient[2][0] : -u.value[2] / radius;
    for (unsigned c = 0;
         has_laplacians && !is_on_axis && c < scratch.zone.plugins.n_vector_components(); c += 2)
      u.laplacian[c] -= u.value[c] / (radius * radius);
  }
  scratch.for_each_tensor([&](auto field) {
    auto &a = scratch.data.fields[field];
    const auto hoop = is_on_axis ? turned(along(a.gradient, 0)) : turned(a.value) / radius;
    for (unsigned i = 0; i < a.gradient.entries.size(); ++i)
      a.gradient.entries[i][2] = entry(hoop, i);
  });
}

void fold_hoop_terms(PointScratch &scratch, const Real &radius) {
  if (radius <= 0)
    return;
  for (const Field<Vector> field : scratch.vector_fields) {
    Vector &f0 = scratch.residual.value(field);
    const Tensor &f1 = scratch.residual.gradient(field);
    f0[0] += f1[2][2] / radius;
    f0[2] -= f1[0][2] / radius;
  }
  scratch.for_each_tensor([&](auto field) {
    scratch.residual.value(field) -= turned(along(scratch.residual.gradient(field), 2)) / radius;
  });
}

} // namespace convecta::internal
