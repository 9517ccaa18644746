// What plugins hand from one Newton iteration to the next, at each quadrature point.
#pragma once

#include <convecta/point.h>

namespace convecta::internal {

/// Those of one integral, by point and Prediction. It is empty until something is predicted.
using PredictedValues = std::vector<dealii::Tensor<2, 3>>;

/// Those of all cells, then of all faces, and then of all rims.
using Predictions = std::vector<PredictedValues>;

/// A Point's way to them.
struct PredictionAccess {
  PredictedValues *values = nullptr; ///< Null where the exact Jacobian is wanted, or none.
  std::size_t first = 0;             ///< The index of the point's first.
  /// While recording, lane 0 holds the change along the step. A replay puts the values to use.
  enum class Mode { read, record, replay } mode = Mode::read;
  bool was_used = false;
};

} // namespace convecta::internal
