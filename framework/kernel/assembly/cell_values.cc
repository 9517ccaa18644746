#include "assembly/cell_values.h"

#include "assembly/edge_terms.h"
#include "assembly/hoop_terms.h"
#include "fe/point_geometry.h"
#include "mesh/laplacians.h"

#include <numeric>

namespace convecta::internal {
namespace {

/// The lanes with a 1 in place k, or with none if k is no lane.
Real::Packed unit_lanes(std::size_t k) {
  constexpr std::size_t n = Real::n_lanes;
  static constexpr auto one_amid_zeros = [] {
    std::array<double, 2 *n> numbers = {};
    numbers[n] = 1;
    return numbers;
  }();
  return Real::Packed::load(&one_amid_zeros[n - std::min(k, n)]);
}

} // namespace

void CellValues::reinit(unsigned cell, const Rule &rule, const Values &x, const Values *direction) {
  const LocalMesh &mesh = discretization.mesh;
  current_cell = &mesh.cells[cell];
  current_rule = &rule;
  seeded_inputs = nullptr;
  current_scratch = &scratches[current_cell->zone];
  mapped_points = &map.map(mesh.shape(cell), rule);
  if (rule.is_concentrated) {
    concentrated_points = *mapped_points;
    for (MappedPoint &point : concentrated_points)
      point.weight = point.plain_weight = 1;
    mapped_points = &concentrated_points;
  }
  has_laplacians = wants_laplacians || scratch().zone.plugins.uses_laplacians;
  has_direction = direction != nullptr;
  scalar_laplacians.resize(scratch().slots.size());
  n_parts = mesh.dim + (has_laplacians ? 2 : 1);
  row_length = padded(n_parts * rule.size());

  std::array<bool, Basis::n_kinds> is_done = {};
  for (const Space &space : discretization.spaces)
    if (const Basis basis = space.basis(cell);
        has_laplacians && space.lives_on(cell) && !std::exchange(is_done[basis.kind()], true)) {
      const CellShape shape = placement.shape(cell);
      shape_laplacians(shape, rule, scratch().motion ? moved_map.map(shape, rule) : points(), basis,
                       laplacian_rows[basis.kind()]);
    }
  interpolate(cell, rule, x, samples);
  if (!rate.offset.empty())
    interpolate(cell, rule, rate.offset, offset_samples);
  if (has_direction)
    interpolate(cell, rule, *direction, direction_samples);
  has_previous = rate.step > 0 && scratch().zone.plugins.uses_previous_values;
  if (has_previous)
    interpolate(cell, rule, rate.previous, previous_samples);

  PointData &data = scratch().data;
  data.time_step = rate.step;
  data.is_dying = !scratches.dying_cells.empty() && scratches.dying_cells[cell] != 0;
  if (const auto found = answers.find({cell, rule.face}); found != answers.end())
    data.answers = found->second;
  else
    std::fill(data.answers.begin(), data.answers.end(), std::nullopt);
}

void CellValues::interpolate(unsigned cell, const Rule &rule, const Values &values,
                             PaddedArray &rows) {
  rows.resize(scratch().slots.size() * row_length);
  double *row = rows.data();
  for (unsigned f = 0; f < discretization.spaces.size(); ++f) {
    const Space &space = discretization.spaces[f];
    const std::size_t n = space.n_nodes(cell),
                      count = scratch().zone.has_field[f] * space.n_components;
    if (n == 0) {
      row = std::fill_n(row, count * row_length, 0);
      continue;
    }
    nodal.resize(n * count);
    for (std::size_t c = 0; c < count; ++c)
      for (std::size_t i = 0; i < n; ++i)
        nodal[c * n + i] = values[space.nodes(cell)[i] + c];
    const ShapeTable &table = rule.table(space.basis(cell));
    multiply(row, row_length, {nodal.data(), n, 1}, table.by_shape.data(), count, n,
             padded(table.n_samples));
    for (std::size_t c = 0; c < count; ++c, row += row_length)
      for (std::size_t q = 0; has_laplacians && q < rule.size(); ++q) {
        const double *shapes = &laplacians(space.basis(cell))[q * padded(n)];
        row[table.n_samples + q] = std::inner_product(shapes, shapes + n, &nodal[c * n], 0.0);
      }
  }
}

void CellValues::seed(std::size_t first) {
  seeded_inputs = nullptr;
  first_seeded = first;
  write_seeds();
}

void CellValues::seed(const LiveInputs &inputs, std::size_t first) {
  seeded_inputs = &inputs;
  first_seeded = first;
  write_seeds();
}

void CellValues::write_seeds() {
  // Columns before the first wrap around to huge lane numbers.
  const auto seed_of = [&](std::size_t input) {
    if (seeded_inputs == nullptr)
      return Real(0, unit_lanes(input - first_seeded));
    return Real(0, seeded_inputs->weight(input) *
                       unit_lanes(seeded_inputs->column(input) - first_seeded));
  };
  std::size_t input = 0;
  for (const Slot &slot : scratch().slots) {
    *slot.value = seed_of(input++);
    for (unsigned j = 0; j < discretization.mesh.dim; ++j)
      (*slot.gradient)[j] = seed_of(input++);
    if (has_laplacians)
      laplacian_seeds(slot) = seed_of(input++);
  }
}

void CellValues::spread(std::size_t q, const Real::Lanes &derivatives, Values &gradient) const {
  const unsigned cell = current_cell - discretization.mesh.cells.data(),
                 dim = discretization.mesh.dim;
  for (std::size_t input = first_seeded; input < std::min(first_seeded + Real::n_lanes, n_inputs());
       ++input) {
    const Slot &slot = scratch().slots[input / n_parts];
    const Space &space = discretization.spaces[slot.field];
    const std::size_t part = input % n_parts, width = padded(space.n_nodes(cell));
    const double derivative = derivatives[input - first_seeded];
    if (derivative == 0 || width == 0)
      continue;
    const auto add = [&](double factor, const PaddedArray &table, std::size_t row) {
      for (unsigned i = 0; i < space.n_nodes(cell); ++i)
        gradient[space.nodes(cell)[i] + slot.component] += factor * table[row * width + i];
    };
    const PaddedArray &shapes = current_rule->table(space.basis(cell)).by_sample;
    if (part == 0 || part > dim)
      add(derivative, part == 0 ? shapes : laplacians(space.basis(cell)), q);
    else
      for (unsigned a = 0; a < dim; ++a)
        add(derivative * points()[q].inverse[a][part - 1], shapes, (1 + a) * points().size() + q);
  }
}

/// Calls `store(input, number)` for all inputs.
template <unsigned dim, class Store>
void CellValues::load(const PaddedArray &rows, std::size_t q, const Store &store) {
  const std::size_t n = points().size();
  const std::array<Place, 3> inverse = points()[q].inverse;
  const double *sample = rows.data() + q;
  for (const Slot &slot : scratch().slots) {
    store(*slot.value, sample[0]);
    for (unsigned j = 0; j < dim; ++j) {
      double derivative = 0;
      for (unsigned a = 0; a < dim; ++a)
        derivative += sample[(1 + a) * n] * inverse[a][j];
      store((*slot.gradient)[j], derivative);
    }
    if (has_laplacians)
      store(laplacian_seeds(slot), sample[(1 + dim) * n]);
    sample += row_length;
  }
}

template <unsigned dim> void CellValues::load_fields(std::size_t q) {
  if (has_direction)
    load<dim>(direction_samples, q,
              [](Real &input, double change) { input = Real(0, change * unit_lanes(0)); });
  load<dim>(samples, q, [](Real &input, double value) { input.set_value(value); });
}

double CellValues::past_value(unsigned state, unsigned field, unsigned component) const {
  const unsigned cell = current_cell - discretization.mesh.cells.data();
  const Space &space = discretization.spaces[field];
  if (!space.lives_on(cell))
    return 0;
  const double *shapes = &current_rule->table(space.basis(cell))
                              .by_sample[current_point * padded(space.n_nodes(cell))];
  double sum = 0;
  for (unsigned i = 0; i < space.n_nodes(cell); ++i)
    sum += shapes[i] * rate.past[state].x[space.nodes(cell)[i] + component];
  return sum;
}

Point CellValues::at(std::size_t q) {
  current_point = q;
  scratch().data.history = rate.past.empty() ? nullptr : this;
  // These have overwritten the seeds and rates of the last point.
  const bool is_transformed = scratch().motion || !scratch().edge_fields.empty();
  if (is_transformed)
    write_seeds();
  if (discretization.mesh.dim == 2)
    load_fields<2>(q);
  else
    load_fields<3>(q);
  const std::vector<Slot> &slots = scratch().slots;
  for (std::size_t s = 0; (is_transformed || !rate.offset.empty()) && s < slots.size(); ++s)
    *slots[s].rate = rate.offset.empty()
                         ? 0
                         : rate.factor * *slots[s].value + offset_samples[s * row_length + q];
  for (std::size_t s = 0; has_previous && s < slots.size(); ++s)
    *slots[s].previous = previous_samples[s * row_length + q];
  for (std::size_t s = 0; has_laplacians && s < slots.size(); ++s)
    *slots[s].laplacian = laplacian_seeds(slots[s]);
  const Point point = move_to(scratch().data, *current_cell, points()[q]);
  const bool is_on_axis = points()[q].position[0] < 1e-9 * current_cell->size;
  if (!scratch().edge_fields.empty())
    turn_edge_fields(scratch(), points()[q]);
  if (scratch().motion)
    motion.push_forward(scratch(), points()[q], is_on_axis, has_previous);
  if (discretization.mesh.is_axisymmetric)
    add_hoop_terms(scratch(), point.position()[0], is_on_axis, has_laplacians);
  if (facing_surfaces != nullptr)
    facing_surfaces->look_across(current_cell - discretization.mesh.cells.data(),
                                 current_rule->face, current_rule->points[q], scratch());
  return point;
}

} // namespace convecta::internal
