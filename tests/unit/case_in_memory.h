// A case from a list of entries, for tests that work below the command line.
#pragma once

#include "input/prm_file.h"
#include "mesh/mesh.h"
#include "plugins/plugin_input.h"
#include "plugins/registry.h"

namespace convecta::internal {

struct CaseInMemory {
  void read(unsigned dim, const std::vector<std::string> &entries) {
    load_built_in_plugins();
    for (const std::string &entry : entries)
      apply_override(root, entry);
    problem_settings.dimension = dim;
    problem_settings.is_adaptive = true;
  }

  void start_mesh() {
    PluginSet context(Scope(root), problem_settings, {});
    mesh = std::make_unique<Mesh>(Reader(root.enter("Mesh"), context.scope), context);
    mesh->join_periodic_boundaries(*plugins());
  }

  std::unique_ptr<PluginSet> plugins() {
    auto result = std::make_unique<PluginSet>(Scope(root), problem_settings, mesh->label_names());
    read_plugins(root, *result);
    return result;
  }

  Section root = read_prm_text("", "test.prm");
  ProblemSettings problem_settings;
  std::unique_ptr<Mesh> mesh;
};

} // namespace convecta::internal
