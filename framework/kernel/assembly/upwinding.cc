#include "assembly/upwinding.h"

#include "assembly/hoop_terms.h"

namespace convecta::internal {
namespace {

/// The gradient of a reference coordinate.
Vector reference_gradient(const CellValues &values, std::size_t q, unsigned a) {
  const Place &row = values.points()[q].inverse[a];
  const Vector unmoved({row[0], row[1], row[2]});
  return values.scratch().motion ? Vector(unmoved * values.motion.inverse) : unmoved;
}

/// How often an entry occurs in  f : v.
double multiplicity(const PluginSet &plugins, const Slot &slot) {
  return plugins.fields[slot.field].kind == FieldKind::symmetric_tensor &&
                 plugins.components(slot.field)[slot.component].index >= 3
             ? 2
             : 1;
}

} // namespace

template <class Visit>
void Upwinding::for_each_weight(std::size_t q, unsigned a, const Visit &visit) const {
  const std::size_t n = rule->line(0).points.size(), stride = a == 0 ? 1 : a == 1 ? n : n * n;
  const std::size_t i = q / stride % n;
  for (std::size_t k = 0; k < n; ++k)
    visit(q - i * stride + k * stride, line_derivative[i * n + k]);
}

template <class Visit>
void Upwinding::for_each_shift(const Point &at, const PointScratch &scratch,
                               const Visit &visit) const {
  Vector shift;
  for (std::size_t s = 0; s < scratch.slots.size(); ++s) {
    if (!has(s))
      continue;
    if (scratch.slots[s].component == 0)
      shift = (*scratch.upwinded.at(scratch.slots[s].field))(at);
    visit(s, shift);
  }
}

void Upwinding::begin(const Rule &new_rule, const PointScratch &scratch) {
  if (std::exchange(rule, &new_rule) != &new_rule)
    line_derivative = differentiation_matrix(rule->line(0).points);
  const std::size_t n_slots = scratch.slots.size();
  inverses.assign(rule->size(), {});
  weighted_shifts.resize(n_slots);
  fluxes.resize(n_slots);
  slopes.resize(n_slots);
  for (std::size_t s = 0; s < n_slots; ++s) {
    const std::size_t n = scratch.upwinded.count(scratch.slots[s].field) * rule->size();
    weighted_shifts[s].assign(n, {});
    fluxes[s].assign(n, {});
    slopes[s].assign(n, {});
  }
}

void Upwinding::record(const Point &at, const CellValues &values, std::size_t q) {
  const PointScratch &scratch = values.scratch();
  for (unsigned a = 0; a < rule->dim; ++a) {
    const Vector gradient = reference_gradient(values, q, a);
    for (unsigned j = 0; j < rule->dim; ++j)
      inverses[q][a][j] = gradient[j].value();
  }
  for_each_shift(at, scratch, [&](std::size_t s, const Vector &shift) {
    const Slot &slot = scratch.slots[s];
    const double weight = values.weight(q).value() * multiplicity(scratch.zone.plugins, slot);
    for (unsigned j = 0; j < rule->dim; ++j) {
      fluxes[s][q][j] = (*slot.f1)[j].value();
      for (unsigned a = 0; a < rule->dim; ++a)
        weighted_shifts[s][q][a] += weight * inverses[q][a][j] * shift[j].value();
    }
  });
}

void Upwinding::differentiate() {
  for (std::size_t s = 0; s < slopes.size(); ++s)
    for (std::size_t q = 0; q < slopes[s].size(); ++q)
      for (unsigned a = 0; a < rule->dim; ++a)
        for_each_weight(q, a, [&](std::size_t other, double weight) {
          for (unsigned j = 0; j < rule->dim; ++j)
            slopes[s][q][a][j] += weight * (fluxes[s][other][j] - fluxes[s][q][j]);
        });
}

void Upwinding::add(const Point &at, const CellValues &values, std::size_t q) const {
  PointScratch &scratch = values.scratch();
  const bool is_axisymmetric = scratch.zone.plugins.is_axisymmetric;
  // The residual has the hoop terms, which the assembler is to add to f0 later.
  std::vector<Real> plain;
  if (is_axisymmetric) {
    for (const Slot &slot : scratch.slots)
      plain.push_back(*slot.f0);
    fold_hoop_terms(scratch, at.position()[0]);
  }
  std::array<Vector, 3> gradients;
  for (unsigned a = 0; a < rule->dim; ++a)
    gradients[a] = reference_gradient(values, q, a);
  for_each_shift(at, scratch, [&](std::size_t s, const Vector &shift) {
    const Slot &slot = scratch.slots[s];
    Real residual = is_axisymmetric ? *slot.f0 - (*slot.f1)[0] / at.position()[0] : *slot.f0;
    for (unsigned a = 0; a < rule->dim; ++a)
      for (unsigned j = 0; j < rule->dim; ++j)
        residual -= gradients[a][j] * slopes[s][q][a][j];
    for (unsigned j = 0; j < rule->dim; ++j)
      (*slot.f1)[j] += residual * shift[j];
  });
  for (std::size_t s = 0; s < plain.size(); ++s)
    *scratch.slots[s].f0 = plain[s];
}

void Upwinding::test_functions(std::size_t slot, Basis basis, PaddedArray &table) const {
  const ShapeTable &shapes = rule->table(basis);
  const std::size_t n = rule->size(), row = padded(shapes.n_shapes);
  table.assign(shapes.by_sample.size(), 0);
  std::vector<double> upwinded(row);
  for (std::size_t q = 0; q < n; ++q) {
    std::fill(upwinded.begin(), upwinded.end(), 0);
    for (unsigned a = 0; a < rule->dim; ++a)
      subtract_multiple(upwinded.data(), -weighted_shifts[slot][q][a],
                        &shapes.by_sample[((1 + a) * n + q) * row], row);
    for (unsigned a = 0; a < rule->dim; ++a)
      for_each_weight(q, a, [&](std::size_t other, double weight) {
        for (unsigned j = 0; j < rule->dim; ++j)
          if (inverses[q][a][j] != 0)
            subtract_multiple(&table[((1 + j) * n + other) * row], weight * inverses[q][a][j],
                              upwinded.data(), row);
      });
  }
}

} // namespace convecta::internal
