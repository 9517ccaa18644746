#include "fe/cuts.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// For each side that occurs on any rank, the degrees with all other cells left out.
std::map<unsigned, std::vector<unsigned>> degrees_by_side(const std::vector<unsigned> &degrees,
                                                          const std::vector<unsigned> &sides) {
  const std::set<double> own(sides.begin(), sides.end());
  std::map<unsigned, std::vector<unsigned>> result;
  for (const double side : ranks::concatenate({own.begin(), own.end()}))
    result.try_emplace(static_cast<unsigned>(side), degrees.size());
  for (std::size_t cell = 0; cell < degrees.size(); ++cell)
    result[sides[cell]][cell] = degrees[cell];
  return result;
}

/// Moves the runs of each side's numbers, so that those of one rank follow each other.
void interleave(std::map<unsigned, NodeNumbers> &parts) {
  std::vector<std::vector<double>> counts;
  std::vector<double> next(ranks::count());
  for (const auto &[side, part] : parts) {
    counts.push_back(ranks::concatenate({static_cast<double>(part.n_owned)}));
    std::transform(next.begin(), next.end(), counts.back().begin(), next.begin(), std::plus());
  }
  std::exclusive_scan(next.begin(), next.end(), next.begin(), 0.0);
  auto count = counts.begin();
  for (auto &[side, part] : parts) {
    std::vector<double> firsts(count->size());
    std::exclusive_scan(count->begin(), count->end(), firsts.begin(), 0.0);
    for_each_number(part, [&](unsigned &number) {
      const auto owner =
          std::upper_bound(firsts.begin(), firsts.end(), number) - firsts.begin() - 1;
      number = static_cast<unsigned>(number - firsts[owner] + next[owner]);
    });
    std::transform(next.begin(), next.end(), (count++)->begin(), next.begin(), std::plus());
  }
}

bool are_alike(const PropertySource &a, const PropertySource &b) {
  const auto value = [](const PropertySource &source) {
    return source.components.size() == 1 ? source.components[0]->expression.constant()
                                         : std::nullopt;
  };
  return &a == &b || (value(a) && value(a) == value(b));
}

} // namespace

std::vector<unsigned> sides_by_property(const LocalMesh &mesh, const PluginSet &plugins,
                                        const std::string &property) {
  std::vector<const PropertySource *> kinds;
  std::vector<unsigned> of_zones(mesh.zones.size()), sides;
  for (const PropertySource &source : plugins.property_sources) {
    if (folded_model(source.name) != folded_model(property))
      continue;
    const std::size_t side =
        std::find_if(kinds.begin(), kinds.end(),
                     [&](const PropertySource *kind) { return are_alike(*kind, source); }) -
        kinds.begin();
    if (side == kinds.size())
      kinds.push_back(&source);
    for (std::size_t zone = 0; zone < of_zones.size(); ++zone)
      of_zones[zone] = source.requests->regions.contains(mesh.zones[zone]) ? side : of_zones[zone];
  }
  for (std::size_t cell = 0; kinds.size() > 1 && cell < mesh.cells.size(); ++cell)
    sides.push_back(of_zones[mesh.cells[cell].zone]);
  return sides;
}

std::vector<unsigned> sides_between(const LocalMesh &mesh,
                                    const std::vector<const Selection *> &boundaries) {
  // The pairs of zones that meet at such a boundary, and those that meet elsewhere.
  std::set<std::array<unsigned, 3>> own;
  for (unsigned zone = 0; zone < mesh.zones.size(); ++zone)
    own.insert({zone, zone, 0});
  for (const Face &face : mesh.faces)
    if (const auto has_it =
            [&](const Selection *one) { return one->contains(mesh.face_labels[face.labels]); };
        face.other_zone)
      own.insert({mesh.cells[face.cell].zone, *face.other_zone,
                  std::any_of(boundaries.begin(), boundaries.end(), has_it) ? 1U : 0U});
  std::vector<double> sent;
  for (const auto &[one, other, is_apart] : own) {
    for (const unsigned zone : {one, other}) {
      sent.push_back(static_cast<double>(mesh.zones[zone].size()));
      sent.insert(sent.end(), mesh.zones[zone].begin(), mesh.zones[zone].end());
    }
    sent.push_back(is_apart);
  }
  const std::vector<double> all = ranks::concatenate(sent);
  std::map<LabelSet, unsigned> numbers;
  std::map<std::pair<LabelSet, LabelSet>, bool> are_apart;
  for (const double *next = all.data(); next != all.data() + all.size();) {
    std::array<LabelSet, 2> pair;
    for (LabelSet &zone : pair) {
      zone.assign(next + 1, next + 1 + static_cast<std::size_t>(*next));
      next += 1 + zone.size();
      numbers.emplace(zone, numbers.size());
    }
    are_apart[std::minmax(pair[0], pair[1])] |= *next++ != 0;
  }
  for (const auto &[pair, is_apart] : are_apart) {
    const unsigned kept = numbers.at(pair.first), merged = numbers.at(pair.second);
    for (auto &[zone, number] : numbers)
      number = !is_apart && number == merged ? kept : number;
  }
  std::vector<unsigned> sides;
  for (const Cell &cell : mesh.cells)
    sides.push_back(numbers.at(mesh.zones[cell.zone]));
  return sides;
}

bool is_cut(const PluginSet &plugins, unsigned field) {
  return std::any_of(plugins.physics.begin(), plugins.physics.end(),
                     [&](const Instance<Physics> &one) {
                       return one.requests.cut && one.requests.cut->field == field;
                     });
}

std::vector<unsigned> sides_of(const LocalMesh &mesh, const PluginSet &plugins, unsigned field) {
  if (const std::optional<unsigned> primal = plugins.fields[field].flux_of) {
    std::vector<unsigned> sides = sides_of(mesh, plugins, *primal);
    for (std::size_t cell = 0; cell < sides.size(); ++cell) {
      const auto material = std::find_if(
          plugins.materials.begin(), plugins.materials.end(), [&](const Material &one) {
            return one.regions.contains(mesh.zones[mesh.cells[cell].zone]);
          });
      sides[cell] = sides[cell] * (plugins.materials.size() + 1) +
                    std::distance(plugins.materials.begin(), material);
    }
    return sides;
  }
  std::vector<unsigned> sides(mesh.cells.size());
  for (const Instance<Physics> &instance : plugins.physics)
    if (const auto &cut = instance.requests.cut; cut && cut->field == field)
      for (std::size_t cell = 0; cell < sides.size(); ++cell)
        sides[cell] |= cut->side.contains(mesh.zones[mesh.cells[cell].zone]) ? cut->bit : 0;
  return sides;
}

NodeNumbers number_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                         const std::vector<unsigned> &sides, const Space &space) {
  if (!space.is_cut)
    return number_nodes(topology, degrees, space.options.is_enriched);
  std::map<unsigned, NodeNumbers> parts;
  for (const auto &[side, own] : degrees_by_side(degrees, sides))
    parts[side] = number_nodes(topology, own, space.options.is_enriched);
  interleave(parts);

  NodeNumbers all;
  std::map<unsigned, std::size_t> n_taken;
  for (auto &[side, part] : parts) {
    all.n_owned += part.n_owned;
    for (unsigned &number : part.numbers)
      number += number >= NodeNumbers::first_derived ? all.derived.size() : 0;
    all.derived.insert(all.derived.end(), part.derived.begin(), part.derived.end());
    all.extras.insert(all.extras.end(), part.extras.begin(), part.extras.end());
  }
  for (std::size_t cell = 0; cell < degrees.size(); ++cell)
    for (unsigned i = 0; degrees[cell] > 0 && i < n_nodes(topology.dim, degrees[cell]); ++i)
      all.numbers.push_back(parts[sides[cell]].numbers[n_taken[sides[cell]]++]);
  std::stable_sort(all.extras.begin(), all.extras.end(),
                   [](const ExtraNode &a, const ExtraNode &b) { return a.cell < b.cell; });
  return all;
}

std::size_t count_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                        const std::vector<unsigned> &sides, const Space &space) {
  if (!space.is_cut)
    return count_nodes(topology, degrees, space.options.is_enriched);
  std::size_t count = 0;
  for (const auto &[side, own] : degrees_by_side(degrees, sides))
    count += count_nodes(topology, own, space.options.is_enriched);
  return count;
}

} // namespace convecta::internal
