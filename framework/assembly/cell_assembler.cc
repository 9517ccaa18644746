#include "assembly/cell_assembler.h"

namespace convecta::internal {

void CellAssembler::all_physics(const Point &at, Site &site) {
  for (const Instance<Physics> *instance : site.zone.physics)
    instance->plugin->cell(at, site.residual);
}

void CellAssembler::begin(unsigned new_cell, const Values &x, bool jacobian_too) {
  cell = new_cell;
  state = &x;
  with_jacobian = jacobian_too;
  is_first_integral = true;
  blocks.clear();
  width = 0;
  for (const Slot &slot : sites[discretization.mesh.cells[cell].zone].slots) {
    const Space &space = discretization.spaces[slot.field];
    blocks.push_back({space.degrees[cell], space.n_nodes(cell), static_cast<unsigned>(width),
                      slot.field, slot.component, space.nodes(cell)});
    width += padded(space.n_nodes(cell));
  }
  residual.resize(width);
  if (with_jacobian)
    jacobian.resize(width * width);
}

void CellAssembler::integrate(const Terms &terms, int face) {
  if (blocks.empty())
    return;
  const LocalMesh &mesh = discretization.mesh;
  unsigned degree = 0;
  for (const Block &block : blocks)
    degree = std::max(degree, block.degree);
  const Rule &rule = mesh.rules.gauss(std::max(degree, mesh.cells[cell].degree) + 1, face);
  values.reinit(cell, rule, *state);

  const std::size_t n_inputs = values.n_inputs();
  outputs.resize(n_inputs * rule.size());
  if (with_jacobian) {
    derivatives.resize(n_inputs * rule.size() * padded(n_inputs));
    activity.assign(n_inputs * padded(n_inputs), 0);
  }
  for (std::size_t first = 0; first < (with_jacobian ? n_inputs : 1); first += n_lanes) {
    values.seed(first);
    if (mesh.dim == 2)
      evaluate_points<2>(terms, first);
    else
      evaluate_points<3>(terms, first);
  }

  contract_residual(rule);
  has_shapes = {};
  for (std::size_t row = 0; with_jacobian && row < blocks.size(); ++row)
    for (std::size_t column = 0; column < blocks.size(); ++column)
      contract_block(row, column, physical_shapes(rule, blocks[row].degree).data(),
                     physical_shapes(rule, blocks[column].degree).data());
  is_first_integral = false;
}

template <unsigned dim>
void CellAssembler::evaluate_points(const Terms &terms, std::size_t first_input) {
  Site &site = values.site();
  const std::size_t n = values.points().size(), step = padded(values.n_inputs());
  for (std::size_t q = 0; q < n; ++q) {
    for (const Slot &slot : site.slots) {
      *slot.f0 = 0;
      for (unsigned j = 0; j < dim; ++j)
        (*slot.f1)[j] = 0;
    }
    terms(values.at(q), site);

    const MappedPoint &point = values.points()[q];
    const double weight = point.weight;
    if (first_input == 0) {
      double *output = &outputs[q];
      for (const Slot &slot : site.slots) {
        output[0] = weight * slot.f0->value();
        for (unsigned a = 0; a < dim; ++a) {
          double sum = 0;
          for (unsigned j = 0; j < dim; ++j)
            sum += point.inverse[a][j] * (*slot.f1)[j].value();
          output[(1 + a) * n] = weight * sum;
        }
        output += (dim + 1) * n;
      }
    }
    if (!with_jacobian)
      continue;
    double *derivative = &derivatives[q * step + first_input], *active = &activity[first_input];
    for (const Slot &slot : site.slots)
      for (unsigned part = 0; part <= dim; ++part, derivative += n * step, active += step) {
        const Lanes lanes = (part == 0 ? *slot.f0 : (*slot.f1)[part - 1]).derivatives();
        lanes_at(derivative) = weight * lanes;
        lanes_at(active) += lanes * lanes;
      }
  }
}

void CellAssembler::contract_residual(const Rule &rule) {
  for (std::size_t s = 0; s < blocks.size(); ++s) {
    const ShapeTable &table = rule.table(blocks[s].degree);
    multiply(&residual[blocks[s].offset], 0, {&outputs[s * table.n_samples], 0, 1},
             table.by_sample.data(), 1, table.n_samples, padded(table.n_shapes),
             !is_first_integral);
  }
}

/// ShapeTable::by_sample with gradients along x, y and z.
const PaddedArray &CellAssembler::physical_shapes(const Rule &rule, unsigned degree) {
  PaddedArray &shapes = shapes_by_degree[degree];
  if (has_shapes[degree])
    return shapes;
  has_shapes[degree] = true;
  const ShapeTable &table = rule.table(degree);
  const std::size_t row = padded(table.n_shapes), part = rule.size() * row;
  shapes.resize(table.by_sample.size());
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const std::array<Place, 3> inverse = values.points()[q].inverse;
    for (std::size_t i = q * row; i < (q + 1) * row; i += n_lanes) {
      lanes_at(&shapes[i]) = lanes_at(&table.by_sample[i]);
      for (unsigned j = 0; j < rule.dim; ++j) {
        Lanes sum = {};
        for (unsigned a = 0; a < rule.dim; ++a)
          sum += inverse[a][j] * lanes_at(&table.by_sample[(1 + a) * part + i]);
        lanes_at(&shapes[(1 + j) * part + i]) = sum;
      }
    }
  }
  return shapes;
}

void CellAssembler::contract_block(std::size_t row, std::size_t column, const double *test,
                                   const double *trial) {
  const std::size_t n = values.points().size(), n_parts = discretization.mesh.dim + 1;
  const std::size_t step = padded(values.n_inputs());
  const std::size_t test_row = padded(blocks[row].size), trial_row = padded(blocks[column].size);
  products.resize(std::max(products.size(), n_parts * n * trial_row));

  std::array<bool, 5> has_products = {};
  for (std::size_t alpha = 0; alpha < n_parts; ++alpha)
    for (std::size_t beta = 0; beta < n_parts; ++beta) {
      const std::size_t output = row * n_parts + alpha, input = column * n_parts + beta;
      if (activity[output * step + input] == 0)
        continue;
      const double *derivative = &derivatives[output * n * step + input];
      const double *shape = trial + beta * n * trial_row;
      double *product = &products[alpha * n * trial_row];
      const bool add = has_products[alpha];
      for (std::size_t q = 0; q < n; ++q, shape += trial_row, product += trial_row) {
        const double factor = derivative[q * step];
        for (std::size_t j = 0; j < trial_row; j += n_lanes)
          lanes_at(product + j) =
              factor * lanes_at(shape + j) + (add ? lanes_at(product + j) : Lanes{});
      }
      has_products[alpha] = true;
    }

  // One product for each run of parts; one of no depth clears a block that has none.
  bool add = !is_first_integral;
  const auto add_parts = [&](std::size_t begin, std::size_t end) {
    multiply(&jacobian[blocks[row].offset * width + blocks[column].offset], width,
             {test + begin * n * test_row, 1, test_row}, &products[begin * n * trial_row],
             blocks[row].size, (end - begin) * n, trial_row, add);
    add = true;
  };
  for (std::size_t begin = 0, end = 0; begin < n_parts; begin = ++end) {
    while (has_products[end])
      ++end;
    if (end > begin)
      add_parts(begin, end);
  }
  if (!add)
    add_parts(0, 0);
}

} // namespace convecta::internal
