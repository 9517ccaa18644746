// Where the new vertices go on the curves of an outline.
#pragma once

#include "remeshing/outline.h"
#include "remeshing/remeshing_settings.h"

namespace convecta::internal {

/// For each curve, the rising parameters of its vertices and of the middles between them, in turn.
/// Edges are short where the curve bends, where a region is narrow, and near other short edges.
std::vector<std::vector<double>> divide_curves(const std::vector<OutlineCurve> &curves,
                                               const RemeshingSettings &settings, double time);

} // namespace convecta::internal
