#include "assembly/cell_assembler.h"

#include "assembly/edge_terms.h"
#include "assembly/hoop_terms.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// An entry off the diagonal occurs twice in  f : v.
void double_mixed_entries(PointScratch &scratch) {
  for (const Field<SymmetricTensor> field : scratch.symmetric_fields)
    for (unsigned i = 3; i < (scratch.zone.plugins.n_vector_components() == 3 ? 6 : 4); ++i) {
      entry(scratch.residual.value(field), i) *= 2;
      gradient_of_entry(scratch.residual.gradient(field), i) *= 2;
    }
}

void refuse_double_jumps(const std::vector<const Instance<Physics> *> &physics, unsigned bits) {
  std::set<std::pair<std::string, unsigned>> jumps;
  for (const Instance<Physics> *instance : physics)
    if (const Requests &own = instance->requests;
        own.cut && (own.cut->bit & bits) != 0 && !jumps.emplace(own.model, own.cut->field).second)
      throw InputError(own.origin,
                       refusal("jump between regions", "second jump by the same model"));
}

} // namespace

void CellAssembler::all_physics(const Point &at, PointScratch &scratch) {
  scratch.add_physics(at, scratch.residual);
}

void CellAssembler::reduced_physics(const Point &at, PointScratch &scratch) {
  for (const Instance<Physics> *instance : scratch.zone.physics)
    instance->plugin->reduced_cell(at, scratch.residual);
}

void CellAssembler::interior_physics(const Point &at, PointScratch &scratch) {
  for (const Instance<Physics> *instance : scratch.zone.physics)
    if (!instance->requests.cut)
      instance->plugin->interior_face(at, scratch.residual);
}

void CellAssembler::integrate_physics(PredictedValues *predictions, unsigned left_out) {
  integrate(all_physics, {no_face, false, predictions, nullptr, no_face, true});
  const auto &physics = scratches[discretization.mesh.cells[cell].zone].zone.physics;
  if (std::any_of(physics.begin(), physics.end(),
                  [](const auto *instance) { return instance->requests.uses_reduced_quadrature; }))
    integrate(reduced_physics, {no_face, true, nullptr});
  if (concentrated_places != nullptr)
    for (auto [one, end] = concentrated_places->equal_range(cell); one != end; ++one)
      integrate(
          [&own = one->second](const Point &at, PointScratch &scratch) { own.add(at, scratch); },
          {no_face, false, nullptr, nullptr, no_face, false, &one->second.rule});
  for (const FaceNeighbour &next : discretization.face_neighbours[cell]) {
    if (next.has_jumps)
      integrate(interior_physics, {no_face, false, nullptr, &next});
    if ((next.cuts & (next.cuts - 1)) != 0)
      refuse_double_jumps(physics, next.cuts);
    for (const Instance<Physics> *instance : physics)
      if (const auto &cut = instance->requests.cut;
          cut && (cut->bit & next.cuts) != 0 && (left_out >> next.rule->face & 1) == 0)
        integrate(
            [&](const Point &at, PointScratch &scratch) {
              instance->plugin->interior_face(at, scratch.residual);
            },
            {no_face, false, nullptr, &next});
  }
}

void CellAssembler::begin(unsigned new_cell, const Values &x, bool jacobian_too) {
  cell = new_cell;
  state = &x;
  with_jacobian = jacobian_too;
  is_first_integral = true;
  blocks.clear();
  outer_entries.clear();
  width = 0;
  for (const Slot &slot : scratches[discretization.mesh.cells[cell].zone].slots) {
    const Space &space = discretization.spaces[slot.field];
    blocks.push_back({space.basis(cell), space.n_nodes(cell), static_cast<unsigned>(width),
                      slot.field, slot.component, space.nodes(cell)});
    width += padded(space.n_nodes(cell));
  }
  residual.resize(width);
  if (with_jacobian && !take_point_jacobians)
    jacobian.resize(width * width);
}

void CellAssembler::integrate(const Terms &terms, const Quadrature &quadrature) {
  if (blocks.empty())
    return;
  const LocalMesh &mesh = discretization.mesh;
  unsigned degree = mesh.cells[cell].degree;
  for (const Block &block : blocks)
    degree = std::max(degree, block.basis.degree);
  face_neighbour = quadrature.face_neighbour;
  const Rule &rule = face_neighbour != nullptr    ? *face_neighbour->rule
                     : quadrature.rule != nullptr ? *quadrature.rule
                     : quadrature.side != no_face
                         ? mesh.rules.gauss_on_edge(degree + 1, quadrature.face, quadrature.side)
                         : mesh.rules.gauss(degree + (quadrature.is_reduced ? 0 : 1 + extra_points),
                                            quadrature.face);
  values.reinit(cell, rule, *state, step);
  if (face_neighbour != nullptr)
    interpolate_outside();
  prediction_access.values = quadrature.predictions;

  values.scratch().data.predictions = &prediction_access;

  is_stabilized = quadrature.is_stabilized;
  is_upwinded = is_stabilized && !values.scratch().upwinded.empty();
  if (is_upwinded)
    prepare_upwinding(terms, rule);

  outputs.resize(values.n_inputs() * rule.size());
  if (with_jacobian) {
    LiveInputs &inputs = live_inputs_of(quadrature);
    differentiate(terms, inputs);
    if (inputs.has_idle() && has_effect(inputs.n_columns() - 1)) {
      all_inputs = inputs;
      all_inputs.widen();
      differentiate(terms, all_inputs);
      for (std::size_t input = 0; input < values.n_inputs(); ++input)
        if (has_effect(input))
          inputs.mark(input);
      inputs.narrow();
    }
  } else {
    values.seed(0);
    evaluate_points(terms, 0);
  }

  values.scratch().data.predictions = nullptr;
  if (face_neighbour != nullptr && with_jacobian)
    differentiate_outside(terms);
  contract_residual(rule);
  if (with_jacobian && take_point_jacobians)
    take_point_jacobians({cell, rule, face_neighbour != nullptr, blocks, values, derivatives,
                          is_upwinded ? &upwinding : nullptr, flux_derivatives});
  else if (with_jacobian)
    contract_jacobian(rule);
  is_first_integral = false;
}

LiveInputs &CellAssembler::live_inputs_of(const Quadrature &quadrature) {
  const unsigned kind = quadrature.face_neighbour != nullptr ? 0
                        : quadrature.face != no_face         ? 1
                        : quadrature.is_reduced              ? 2
                        : quadrature.rule != nullptr         ? 3
                                                             : 4;
  return live_inputs.try_emplace({discretization.mesh.cells[cell].zone, kind}, values.n_inputs())
      .first->second;
}

void CellAssembler::differentiate(const Terms &terms, const LiveInputs &inputs) {
  const std::size_t n_outputs = blocks.size() * (discretization.mesh.dim + 1);
  derivatives.inputs = &inputs;
  derivatives.n_points = values.points().size();
  derivatives.step = padded(inputs.n_columns(), Real::n_lanes);
  grow(derivatives.numbers, n_outputs * derivatives.n_points * derivatives.step);
  derivatives.activity.assign(n_outputs * derivatives.step, 0);
  if (is_upwinded) {
    flux_derivatives.inputs = &inputs;
    flux_derivatives.n_points = derivatives.n_points;
    flux_derivatives.step = derivatives.step;
    grow(flux_derivatives.numbers, derivatives.numbers.size());
    flux_derivatives.activity = derivatives.activity;
  }
  for (std::size_t first = 0; first < inputs.n_columns(); first += Real::n_lanes) {
    values.seed(inputs, first);
    evaluate_points(terms, first);
  }
}

bool CellAssembler::has_effect(std::size_t column) const {
  for (std::size_t k = column; k < derivatives.activity.size(); k += derivatives.step)
    if (derivatives.activity[k] != 0)
      return true;
  return false;
}

void CellAssembler::evaluate_points(const Terms &terms, std::size_t first_column) {
  if (discretization.mesh.dim == 2)
    evaluate_points<2>(terms, first_column);
  else
    evaluate_points<3>(terms, first_column);
}

Point CellAssembler::evaluate_terms(const Terms &terms, std::size_t q) {
  PointScratch &scratch = values.scratch();
  scratch.clear_terms();
  prediction_access.first = q * scratch.zone.plugins.n_predictions;
  const Point at = values.at(q);
  if (face_neighbour != nullptr)
    load_outside(q);
  terms(at, scratch);
  return at;
}

void CellAssembler::prepare_upwinding(const Terms &terms, const Rule &rule) {
  upwinding.begin(rule, values.scratch());
  values.clear_seeds();
  for (std::size_t q = 0; q < rule.size(); ++q)
    upwinding.record(evaluate_terms(terms, q), values, q);
  upwinding.differentiate();
}

void CellAssembler::store_flux_derivatives(std::size_t q, std::size_t first_column) {
  const std::size_t n_parts = discretization.mesh.dim + 1, step = flux_derivatives.step;
  for (std::size_t s = 0; s < blocks.size(); ++s)
    for (std::size_t part = 1; upwinding.has(s) && part < n_parts; ++part) {
      const std::size_t output = s * n_parts + part;
      const Real::Packed &lanes = (*values.scratch().slots[s].f1)[part - 1].packed();
      double *active = &flux_derivatives.activity[output * step + first_column];
      (Real::Packed::load(active) + lanes * lanes).store(active);
      lanes.store(&flux_derivatives
                       .numbers[(output * flux_derivatives.n_points + q) * step + first_column]);
    }
}

void CellAssembler::evaluate(const Terms &terms, std::size_t q, std::size_t first_column) {
  PointScratch &scratch = values.scratch();
  const Point at = evaluate_terms(terms, q);
  if (is_upwinded && with_jacobian)
    store_flux_derivatives(q, first_column);
  if (is_upwinded)
    upwinding.add(at, values, q);
  if (is_stabilized)
    scratch.add_stabilization(at, cell, scratches.added_diffusion);
  if (discretization.mesh.is_axisymmetric)
    fold_hoop_terms(scratch, at.position()[0]);
  if (scratch.motion)
    values.motion.pull_back(scratch, values.points()[q]);
  if (!scratch.edge_fields.empty())
    turn_edge_terms(scratch, values.points()[q]);
  double_mixed_entries(scratch);
}

template <unsigned dim>
void CellAssembler::evaluate_points(const Terms &terms, std::size_t first_column) {
  PointScratch &scratch = values.scratch();
  const std::size_t n = values.points().size(), n_columns = derivatives.step;

  for (std::size_t q = 0; q < n; ++q) {
    evaluate(terms, q, first_column);
    const MappedPoint &point = values.points()[q];
    const double weight = point.weight;
    if (first_column == 0) {
      double *output = &outputs[q];
      for (const Slot &slot : scratch.slots) {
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
    double *derivative = &derivatives.numbers[q * n_columns + first_column],
           *active = &derivatives.activity[first_column];
    for (const Slot &slot : scratch.slots)
      for (unsigned part = 0; part <= dim;
           ++part, derivative += n * n_columns, active += n_columns) {
        const Real::Packed &lanes = (part == 0 ? *slot.f0 : (*slot.f1)[part - 1]).packed();
        const Real::Packed sizes = Real::Packed::load(active) + lanes * lanes;
        (weight * lanes).store(derivative);
        sizes.store(active);
      }
  }
}

void CellAssembler::contract_residual(const Rule &rule) {
  for (std::size_t s = 0; s < blocks.size(); ++s) {
    if (blocks[s].size == 0)
      continue;
    const ShapeTable &table = rule.table(blocks[s].basis);
    multiply(&residual[blocks[s].offset], 0, {&outputs[s * table.n_samples], 0, 1},
             table.by_sample.data(), 1, table.n_samples, padded(table.n_shapes),
             !is_first_integral);
  }
}

/// ShapeTable::by_sample with gradients along x, y and z, and then any Laplacians.
const PaddedArray &CellAssembler::physical_shapes(const Rule &rule, Basis basis) {
  PaddedArray &shapes = shapes_by_basis[basis.kind()];
  if (has_shapes[basis.kind()])
    return shapes;
  has_shapes[basis.kind()] = true;
  const ShapeTable &table = rule.table(basis);
  const std::size_t row = padded(table.n_shapes), part = rule.size() * row;
  shapes.resize(table.by_sample.size());
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const std::array<Place, 3> inverse = values.points()[q].inverse;
    for (std::size_t i = q * row; i < (q + 1) * row; i += pack_width) {
      pack_at(&shapes[i]) = pack_at(&table.by_sample[i]);
      for (unsigned j = 0; j < rule.dim; ++j) {
        Pack sum = {};
        for (unsigned a = 0; a < rule.dim; ++a)
          sum += inverse[a][j] * pack_at(&table.by_sample[(1 + a) * part + i]);
        pack_at(&shapes[(1 + j) * part + i]) = sum;
      }
    }
  }
  if (values.n_parts > rule.dim + 1)
    shapes.insert(shapes.end(), values.laplacians(basis).begin(), values.laplacians(basis).end());
  return shapes;
}

void CellAssembler::contract_jacobian(const Rule &rule) {
  has_shapes = {};
  for (std::size_t row = 0; row < blocks.size(); ++row) {
    const bool couples_points = is_upwinded && upwinding.has(row);
    if (couples_points)
      upwinding.test_functions(row, blocks[row].basis, upwind_tests);
    for (std::size_t column = 0; blocks[row].size > 0 && column < blocks.size(); ++column) {
      if (blocks[column].size == 0)
        continue;
      const double *trial = physical_shapes(rule, blocks[column].basis).data();
      contract_block(derivatives, row, column, physical_shapes(rule, blocks[row].basis).data(),
                     trial, !is_first_integral);
      if (couples_points)
        contract_block(flux_derivatives, row, column, upwind_tests.data(), trial, true);
    }
  }
}

void CellAssembler::contract_block(const Derivatives &point_jacobians, std::size_t row,
                                   std::size_t column, const double *test, const double *trial,
                                   bool adds) {
  const std::size_t n = values.points().size(), n_parts = discretization.mesh.dim + 1;
  const std::size_t n_columns = derivatives.step;
  const std::size_t test_row = padded(blocks[row].size), trial_row = padded(blocks[column].size);
  grow(products, n_parts * n * trial_row);

  std::array<bool, 5> has_products = {};
  for (std::size_t alpha = 0; alpha < n_parts; ++alpha)
    for (std::size_t beta = 0; beta < values.n_parts; ++beta) {
      const std::size_t output = row * n_parts + alpha, input = column * values.n_parts + beta;
      if (!point_jacobians.is_active(output, input))
        continue;
      const double *derivative = point_jacobians.of(output, input);
      const double *shape = trial + beta * n * trial_row;
      double *product = &products[alpha * n * trial_row];
      const bool add = has_products[alpha];
      for (std::size_t q = 0; q < n; ++q, shape += trial_row, product += trial_row) {
        const double factor = derivative[q * n_columns];
        for (std::size_t j = 0; j < trial_row; j += pack_width)
          pack_at(product + j) =
              factor * pack_at(shape + j) + (add ? pack_at(product + j) : Pack{});
      }
      has_products[alpha] = true;
      couplings.within[blocks[row].field][blocks[column].field] = true;
    }

  // One product for each run of parts; one of no depth clears a block that has none.
  bool add = adds;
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
