#include "fe/local_polynomials.h"

#include <convecta/advanced/ranks.h>

#include <deal.II/lac/full_matrix.h>

namespace convecta::internal {

LocalPolynomials::LocalPolynomials(const Placement &placement, unsigned field)
    : unknowns(placement.discretization.mesh.cells.size()),
      discretization(placement.discretization), space(discretization.spaces[field]) {
  const Layout &layout = discretization.layout();
  std::vector<char> is_known(layout.size());
  for (unsigned cell = 0; cell < unknowns.size(); ++cell) {
    std::vector<unsigned> &own = unknowns[cell];
    discretization.for_each_master(space, cell, [&](unsigned first) { own.push_back(first); });
    std::sort(own.begin(), own.end(),
              [&](unsigned a, unsigned b) { return layout.global(a) < layout.global(b); });
    own.erase(std::unique(own.begin(), own.end()), own.end());
    if (!own.empty() && std::exchange(is_known[own[0]], 1) == 0)
      elements.push_back({cell, {}, {}});
  }
  find_masses(placement);
}

std::vector<double> LocalPolynomials::shapes(unsigned cell, const Rule &rule, unsigned part) const {
  const Layout &layout = discretization.layout();
  const std::vector<unsigned> &own = unknowns[cell];
  const ShapeTable &table = rule.table(space.basis(cell));
  std::vector<double> rows(rule.size() * own.size());
  for (unsigned i = 0; i < table.n_shapes; ++i) {
    const auto add = [&](const Term &term) {
      const std::size_t k = std::find(own.begin(), own.end(), term.master) - own.begin();
      for (std::size_t q = 0; q < rule.size(); ++q)
        rows[q * own.size() + k] +=
            term.weight * table.by_sample[(part * rule.size() + q) * padded(table.n_shapes) + i];
    };
    if (const unsigned node = space.nodes(cell)[i]; node < layout.n_shared())
      add({node, 1});
    else
      std::for_each(layout.derived[node - layout.n_shared()].begin(),
                    layout.derived[node - layout.n_shared()].end(), add);
  }
  return rows;
}

void LocalPolynomials::find_masses(const Placement &placement) {
  const LocalMesh &mesh = discretization.mesh;
  std::size_t most = 0;
  for (const std::vector<unsigned> &own : unknowns)
    most = std::max(most, own.size());
  std::vector<Values> columns(std::lround(ranks::max(static_cast<double>(most))),
                              Values(discretization.layout().n_shared()));
  CellMap map;
  for (unsigned cell = 0; cell < unknowns.size(); ++cell) {
    const std::size_t n = unknowns[cell].size();
    if (n == 0)
      continue;
    const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
    const std::vector<double> values = shapes(cell, rule, 0);
    const std::vector<MappedPoint> &points = map.map(placement.shape(cell), rule);
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (std::size_t k = 0; k < n * n; ++k)
        columns[k % n][unknowns[cell][k / n]] +=
            points[q].weight * values[q * n + k / n] * values[q * n + k % n];
  }
  for (Values &column : columns)
    discretization.layout().combine(column);

  for (Element &element : elements) {
    const std::vector<unsigned> &own = unknowns[element.cell];
    dealii::FullMatrix<double> mass(own.size());
    element.shares.resize(own.size());
    for (std::size_t i = 0; i < own.size(); ++i)
      for (std::size_t j = 0; j < own.size(); ++j)
        element.shares[i] += mass(i, j) = columns[j][own[i]];
    const double volume = std::accumulate(element.shares.begin(), element.shares.end(), 0.0);
    for (double &share : element.shares)
      share /= volume;
    mass.gauss_jordan();
    element.inverse_mass.assign(&mass(0, 0), &mass(0, 0) + own.size() * own.size());
  }
}

void LocalPolynomials::project(Values &integrals) const {
  discretization.layout().combine(integrals);
  std::vector<double> before;
  for (const Element &element : elements)
    for (unsigned c = 0; c < space.n_components; ++c) {
      const std::vector<unsigned> &own = unknowns[element.cell];
      before.clear();
      for (const unsigned first : own)
        before.push_back(integrals[first + c]);
      for (std::size_t i = 0; i < own.size(); ++i)
        integrals[own[i] + c] = std::inner_product(before.begin(), before.end(),
                                                   &element.inverse_mass[i * own.size()], 0.0);
    }
  discretization.layout().update_ghosts(integrals);
}

void LocalPolynomials::flatten(Values &x) const {
  for (const Element &element : elements)
    for (unsigned c = 0; c < space.n_components; ++c) {
      const std::vector<unsigned> &own = unknowns[element.cell];
      double mean = 0;
      for (std::size_t i = 0; i < own.size(); ++i)
        mean += element.shares[i] * x[own[i] + c];
      for (const unsigned first : own)
        x[first + c] = mean;
    }
  discretization.layout().update_ghosts(x);
}

void LocalPolynomials::limit(Values &x) const {
  const Topology &topology = discretization.mesh.topology;
  Values means = x, factors(x.size(), 1);
  flatten(means);
  const auto for_each_vertex = [&](const auto &visit) {
    for (unsigned cell = 0; cell < unknowns.size(); ++cell)
      for (unsigned v = 0; space.lives_on(cell) && v < (1U << topology.dim); ++v) {
        unsigned node = 0;
        for (unsigned d = 0; d < topology.dim; ++d)
          node += (v >> d & 1) * space.degrees[cell] * n_nodes(d, space.degrees[cell]);
        if (const unsigned first = space.nodes(cell)[node];
            first < discretization.layout().n_shared())
          visit(cell, topology.part(cell, vertex_part(v)).entity, first);
      }
  };
  for (unsigned c = 0; c < space.n_components; ++c)
    for (const double sign : {1, -1}) {
      std::vector<double> least(topology.keys.size(), HUGE_VAL);
      for_each_vertex([&](unsigned /*cell*/, unsigned vertex, unsigned first) {
        least[vertex] = std::min(least[vertex], sign * means[first + c]);
      });
      topology.take_least(least);
      for_each_vertex([&](unsigned cell, unsigned vertex, unsigned first) {
        const double mean = sign * means[first + c], value = sign * x[first + c];
        if (value < least[vertex])
          for (const unsigned other : unknowns[cell])
            factors[other + c] =
                std::min(factors[other + c], (mean - least[vertex]) / (mean - value));
      });
    }
  discretization.layout().combine(factors, Layout::Operation::least);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = factors[i] < 1 ? means[i] + factors[i] * (x[i] - means[i]) : x[i];
  discretization.layout().update_ghosts(x);
}

} // namespace convecta::internal
