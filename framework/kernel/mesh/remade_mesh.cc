#include "mesh/remade_mesh.h"

#include "mesh/face_overlaps.h"

#include <algorithm>

namespace convecta::internal {

Place on_parabola(const Place &start, const Place &end, const Place &middle, double s) {
  Place place = {};
  for (unsigned d = 0; d < 2; ++d)
    place[d] =
        start[d] + s * (end[d] - start[d]) + 2 * s * (1 - s) * (2 * middle[d] - start[d] - end[d]);
  return place;
}

RemadeMesh::Past RemadeMesh::past_at(const Place &place) const {
  Past best = {place, {}};
  double least = HUGE_VAL;
  for (const auto &[ends, boundaries, pasts] : edges) {
    const Place &start = nodes[ends[0]], &end = nodes[ends[1]], &middle = nodes[ends[2]];
    if (distance(place, middle) > distance(start, end))
      continue;
    const FaceMap map = {2, 2, {start, middle, end}, {}};
    const double s = std::clamp(map.nearest(place)[0], 0.0, 1.0);
    const Place nearest = on_parabola(start, end, middle, s);
    if (distance(nearest, place) >= least)
      continue;
    least = distance(nearest, place);
    best = {on_parabola(pasts[0].first_place, pasts[1].first_place, pasts[2].first_place, s),
            on_parabola(pasts[0].displacement, pasts[1].displacement, pasts[2].displacement, s)};
    // A cell of degree 1 cuts the curve short.
    for (unsigned d = 0; d < 2; ++d)
      best.first_place[d] += place[d] - nearest[d];
  }
  return best;
}

FileMesh RemadeMesh::file() const {
  FileMesh mesh = {"the new mesh", "Gmsh"};
  mesh.nodes = nodes;
  const auto add_all = [&](const auto &parts, Shape shape, unsigned count, const auto &labels_of) {
    std::map<unsigned, FileMesh::Group> groups;
    for (const auto &part : parts) {
      const LabelSet &labels = part.*labels_of;
      if (labels.empty() && shape == Shape::line)
        continue;
      const unsigned element =
          mesh.add_element(shape, static_cast<std::int64_t>(mesh.elements.size() + 1),
                           {part.nodes.begin(), part.nodes.begin() + count});
      for (const unsigned label : labels)
        groups[label].members.push_back(element);
    }
    for (const auto &[label, group] : groups)
      mesh.groups.push_back({std::to_string(label), std::nullopt, group.members});
  };
  add_all(triangles, Shape::triangle, 6, &Triangle::regions);
  add_all(edges, Shape::line, 3, &Edge::boundaries);
  return mesh;
}

std::vector<double> RemadeMesh::numbers() const {
  std::vector<double> all = {first_distortion, static_cast<double>(nodes.size()),
                             static_cast<double>(triangles.size()),
                             static_cast<double>(edges.size())};
  const auto add_part = [&](const auto &indices, const LabelSet &labels) {
    all.insert(all.end(), indices.begin(), indices.end());
    all.push_back(static_cast<double>(labels.size()));
    all.insert(all.end(), labels.begin(), labels.end());
  };
  for (const Place &node : nodes)
    all.insert(all.end(), {node[0], node[1]});
  for (const Triangle &triangle : triangles)
    add_part(triangle.nodes, triangle.regions);
  for (const Edge &edge : edges) {
    add_part(edge.nodes, edge.boundaries);
    for (const auto &[first, moved] : edge.pasts)
      all.insert(all.end(), {first[0], first[1], moved[0], moved[1]});
  }
  return all;
}

RemadeMesh RemadeMesh::from_numbers(const std::vector<double> &numbers) {
  std::size_t next = 0;
  const auto count = [&] { return static_cast<unsigned>(numbers.at(next++)); };
  const auto take_place = [&](Place &place) {
    place = {numbers.at(next), numbers.at(next + 1), 0};
    next += 2;
  };
  const auto take_part = [&](auto &indices, LabelSet &labels) {
    std::generate(indices.begin(), indices.end(), count);
    labels.resize(count());
    std::generate(labels.begin(), labels.end(), count);
  };
  RemadeMesh mesh;
  mesh.first_distortion = numbers.at(next++);
  mesh.nodes.resize(count());
  mesh.triangles.resize(count());
  mesh.edges.resize(count());
  for (Place &node : mesh.nodes)
    take_place(node);
  for (Triangle &triangle : mesh.triangles)
    take_part(triangle.nodes, triangle.regions);
  for (Edge &edge : mesh.edges) {
    take_part(edge.nodes, edge.boundaries);
    for (Past &past : edge.pasts) {
      take_place(past.first_place);
      take_place(past.displacement);
    }
  }
  return mesh;
}

} // namespace convecta::internal
