// What the steady and the transient solver share.
#pragma once

#include "assembly/system.h"
#include "fe/transfer.h"
#include "runtime/archive.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Builds the PluginSet for a value of the continued constant, if there is one.
using PluginFactory = std::function<std::unique_ptr<PluginSet>(double)>;

struct Effort {
  unsigned nonlinear_iterations = 0, linear_iterations = 0;
};

/// The equations on one mesh, and a state. Collective.
struct DiscreteProblem {
  DiscreteProblem(const Mesh &mesh, std::unique_ptr<PluginSet> plugins, Log &log,
                  unsigned extra_degree = 0);

  PackedCells pack(const std::vector<const Values *> &states, bool with_shapes = false) const {
    return pack_cells(*discretization, *system->plugins, states, with_shapes);
  }
  bool unpack(const PackedCells &cells, const std::vector<Values *> &states) const {
    return unpack_cells(*discretization, *system->plugins, cells, states);
  }

  std::unique_ptr<Discretization> discretization;
  std::unique_ptr<System> system;
  Values x;
  std::vector<double> scales; ///< Scales::fields of the last solve; zero before any.
};

/// All that a solver needs to carry on, on another mesh or in another run.
struct SavedState {
  Archive archive;
  PackedCells cells;
};

} // namespace convecta::internal
