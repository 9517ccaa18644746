#include "assembly/dying_cells.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// The pieces of a base cell may lie on several ranks. Only the first and the last of a rank can,
/// so only those and the dying are sent.
std::map<Key, double> joined_integrals(const std::map<Key, double> &own,
                                       const std::array<Key, 2> &ends) {
  std::vector<double> sent;
  for (const auto &[key, integral] : own)
    if (integral > 0 || key == ends[0] || key == ends[1]) {
      sent.insert(sent.end(), key.begin(), key.end());
      sent.push_back(integral);
    }
  const std::vector<double> all = ranks::concatenate(sent);
  std::map<Key, double> sums;
  for (auto next = all.begin(); next != all.end(); ++next) {
    Key key = {};
    for (std::uint32_t &part : key)
      part = static_cast<std::uint32_t>(*next++);
    sums[key] += *next;
  }
  return sums;
}

} // namespace

std::map<Key, unsigned> find_dying_cells(const System &system, const Values &x,
                                         unsigned base_level) {
  const LocalMesh &mesh = system.discretization.mesh;
  const auto base_of = [&](std::size_t cell) {
    return mesh.cells[cell].id.ancestor(base_level).key();
  };
  std::map<Key, unsigned> dying;
  for (const Requests *remover : system.plugins->removers()) {
    const Requests::Removal &removal = remover->removal.value();
    system.look_afar(x);
    CellValues values = system.cell_values();
    std::map<Key, double> integrals;
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
        if (!system.scratches[mesh.cells[cell].zone].zone.admits(*remover))
          continue;
        values.reinit(cell, mesh.rules.gauss(mesh.cells[cell].degree + 1), x);
        double &integral = integrals[base_of(cell)];
        for (std::size_t q = 0; q < values.points().size(); ++q) {
          const double excess = removal.excess(values.at(q)).value();
          integral += values.weight(q).value() * excess;
        }
        if (std::isnan(integral))
          throw InputError(remover->origin, "Its criterion has no value near " +
                                                describe(values.points()[0].position, mesh.dim) +
                                                ".");
      }
    });
    const std::array<Key, 2> ends = mesh.cells.empty()
                                        ? std::array<Key, 2>()
                                        : std::array{base_of(0), base_of(mesh.cells.size() - 1)};
    for (const auto &[key, integral] : joined_integrals(integrals, ends))
      if (integral > 0)
        dying.emplace(key, removal.boundary);
  }
  system.scratches.dying_cells.assign(dying.empty() ? 0 : mesh.cells.size(), 0);
  for (std::size_t cell = 0; cell < system.scratches.dying_cells.size(); ++cell)
    system.scratches.dying_cells[cell] = static_cast<char>(dying.count(base_of(cell)));
  return dying;
}

} // namespace convecta::internal
