// A case from a list of entries, for tests that work below the command line.
#pragma once

#include "input/prm_file.h"
#include "mesh/mesh.h"
#include "plugins/model_input.h"
#include "plugins/registry.h"

namespace convecta::internal {

struct CaseInMemory {
  void read(unsigned dim, const std::vector<std::string> &entries) {
    load_built_in_plugins();
    for (const std::string &entry : entries)
      apply_override(root, entry);
    frame.dimension = dim;
    frame.is_adaptive = true;
  }

  void start_mesh() {
    Model context(Scope(root), frame, {});
    mesh = std::make_unique<Mesh>(Reader(root.enter("Mesh"), context.scope), context);
    mesh->join_periodic_boundaries(*model());
  }

  std::unique_ptr<Model> model() {
    auto result = std::make_unique<Model>(Scope(root), frame, mesh->label_names());
    read_model(root, *result);
    return result;
  }

  Section root = read_prm_text("", "test.prm");
  Frame frame;
  std::unique_ptr<Mesh> mesh;
};

} // namespace convecta::internal
