#include "assembly/edge_terms.h"

namespace convecta::internal {
namespace {

/// Multiplies the first index by the inverse Jacobian, or by its transpose.
template <class Kind> void turn(Kind &value, const MappedPoint &point, bool is_transposed) {
  const Kind before = std::exchange(value, Kind());
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned k = 0; k < 3; ++k)
      value[i] += (is_transposed ? point.inverse[k][i] : point.inverse[i][k]) * before[k];
}

} // namespace

void turn_edge_fields(PointScratch &scratch, const MappedPoint &point) {
  for (const Field<Vector> field : scratch.edge_fields) {
    FieldState<Vector> &state = scratch.data.fields[field];
    turn(state.value, point, true);
    turn(state.gradient, point, true);
    turn(state.rate, point, true);
  }
}

void turn_edge_terms(PointScratch &scratch, const MappedPoint &point) {
  for (const Field<Vector> field : scratch.edge_fields) {
    turn(scratch.residual.value(field), point, false);
    turn(scratch.residual.gradient(field), point, false);
  }
}

} // namespace convecta::internal
