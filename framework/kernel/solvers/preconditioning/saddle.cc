#include "solvers/preconditioning/saddle.h"

#include "solvers/preconditioning/differences.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// Reads a Saddle from a batch.
class SaddleTerms {
public:
  SaddleTerms(const Batch &batch, unsigned multiplier, bool is_transposed) : batch(batch) {
    const auto field = [&](unsigned slot) { return batch.slots[slot].field; };
    const auto divergence =
        std::find_if(batch.terms.begin(), batch.terms.end(), [&](const Batch::Term &term) {
          return field(term.row) == multiplier && batch.slots[term.column].component == 1 &&
                 std::any_of(batch.terms.begin(), batch.terms.end(), [&](const Batch::Term &back) {
                   return back.row == term.column && back.column == term.row;
                 });
        });
    if (divergence == batch.terms.end() || batch.rule->face != no_face)
      return;
    own = &batch.slots[divergence->row];
    const unsigned p = divergence->row, u = divergence->column - 1, dim = batch.rule->dim;
    for (const Batch::Term &term : batch.terms) {
      const bool is_diagonal = term.row == term.column && term.row - u < dim;
      const double sign = term.row_part + term.column_part == 1 ? 1 : 0;
      if (term.row == p && term.column == u)
        b.emplace_back(term.stream, term.row_part == 0 ? sign : -sign);
      else if (term.row == u && term.column == p)
        g.emplace_back(term.stream, term.column_part == 0 ? sign : -sign);
      else if (term.row == p && term.column == p && term.row_part + term.column_part == 0)
        own_reaction.emplace_back(term.stream, 1);
      else if (is_diagonal && term.row_part == 0 && term.column_part <= dim)
        transport[term.column_part].emplace_back(term.stream, 1.0 / dim);
      else if (is_diagonal && term.column_part == 0 && is_transposed)
        transport[term.row_part].emplace_back(term.stream, -1.0 / dim);
      else if (is_diagonal && term.row_part == term.column_part &&
               term.row_part == 1 + term.row - u)
        diffusion.emplace_back(term.stream, 1.0 / dim);
    }
  }

  Saddle at(std::size_t q, unsigned lane, double weight) const {
    const auto value = [&](const Sum &sum) {
      double total = 0;
      for (const auto &[stream, factor] : sum)
        total += factor * batch.at(stream, q, lane);
      return total / weight;
    };
    return {{value(transport[0]),
             Coordinates({value(transport[1]), value(transport[2]), value(transport[3])}),
             value(diffusion)},
            value(b) * value(g),
            value(own_reaction)};
  }

  const Batch::Slot *own = nullptr; ///< Null if the batch has no constraint.

private:
  using Sum = std::vector<std::pair<int, double>>;

  const Batch &batch;
  Sum b, g, own_reaction, diffusion;
  std::array<Sum, 4> transport;
};

struct SaddleCell {
  unsigned number;
  const Rule *rule;
  Basis basis;
  std::vector<unsigned> unknowns;
  const std::vector<MappedPoint> &points;
  std::vector<Saddle> saddles;
};

template <class Visit>
void for_each_saddle_cell(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                          const Visit &visit) {
  CellMap map;
  for (const Batch &batch : jacobian.batches) {
    const SaddleTerms terms(batch, multiplier, jacobian.is_transposed);
    for (unsigned lane = 0; terms.own != nullptr && lane < batch.cells.size(); ++lane) {
      SaddleCell cell = {
          batch.cells[lane],
          batch.rule,
          terms.own->basis,
          batch.unknowns(*terms.own, lane),
          map.map(jacobian.discretization.mesh.shape(batch.cells[lane]), *batch.rule),
          {}};
      for (std::size_t q = 0; q < cell.points.size(); ++q)
        cell.saddles.push_back(terms.at(q, lane, cell.points[q].weight));
      visit(cell);
    }
  }
}

double dot(const Place &a, const Place &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

double rough_volume(const LocalMesh &mesh, unsigned cell) {
  const CellShape shape = mesh.shape(cell);
  return std::pow(mesh.cells[cell].size, mesh.dim) *
         (mesh.is_axisymmetric
              ? M_PI * (shape.node(0)[0] + shape.node(n_nodes(2, shape.degree) - 1)[0])
              : 1);
}

/// The volume that each node of the continuous fields stands for. Unlike the integral of its shape
/// function, that is positive on an axis too.
Values nodal_volumes(const Discretization &discretization) {
  const LocalMesh &mesh = discretization.mesh;
  Values volumes(discretization.layout().size());
  for (const Space &space : discretization.spaces)
    for (unsigned cell = 0; space.is_continuous() && cell < mesh.cells.size(); ++cell) {
      if (!space.lives_on(cell))
        continue;
      const double volume = rough_volume(mesh, cell);
      const std::vector<double> &weights = mesh.rules.nodes(space.degrees[cell]).weights;
      for (unsigned i = 0; i < weights.size(); ++i)
        for (unsigned c = 0; c < space.n_components; ++c)
          volumes[space.nodes(cell)[i] + c] += volume * weights[i];
    }
  discretization.layout().combine(volumes);
  return volumes;
}

/// B M^-1 G 1 for each volume: what a uniform multiplier drives through the open boundaries.
Values leaks(const MatrixFreeJacobian &jacobian, unsigned multiplier) {
  const Discretization &discretization = jacobian.discretization;
  const Layout &layout = discretization.layout();
  const Values volumes = nodal_volumes(discretization);
  Values is_held(layout.size());
  for (const Prescription &prescription : jacobian.system->prescriptions)
    for (const Prescription::Node &node : prescription.nodes)
      if (prescription.is_weak_constraint())
        std::fill_n(&is_held[node.first_component],
                    discretization.spaces[prescription.field].n_components, 1);
  layout.combine(is_held, Layout::Operation::greatest);

  FieldSet own(jacobian.active.size()), others = jacobian.active;
  own[multiplier] = 1;
  others[multiplier] = 0;
  Values x(layout.size(), 1), y;
  jacobian.multiply(x, y, others, own);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    x[i] = is_held[i] == 0 && volumes[i] > 0 ? y[i] / volumes[i] : 0;
  jacobian.multiply(x, y, own, others);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    y[i] = volumes[i] > 0 ? y[i] / volumes[i] : 0;
  layout.update_ghosts(y);
  return y;
}

} // namespace

void measure_multiplier(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                        FieldBlock &block) {
  const Discretization &discretization = jacobian.discretization;
  const LocalMesh &mesh = discretization.mesh;
  double volume = 0, area = 0;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    volume += discretization.spaces[multiplier].lives_on(cell) ? rough_volume(mesh, cell) : 0;
  for (const Prescription &prescription : jacobian.system->prescriptions)
    for (const Prescription::Node &node : prescription.nodes)
      if (jacobian.couplings.within[multiplier][prescription.field] && node.values[0] &&
          node.values[1])
        area += node.weight;
  block.volume = ranks::sum(volume);
  block.held_area = ranks::sum(area);
}

SparseRows assemble_form(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                         const FieldBlock::Form &form) {
  RowBuilder rows(jacobian.discretization, jacobian.system->constraints, multiplier, 0);
  PaddedArray fluxes, matrix;
  for_each_saddle_cell(jacobian, multiplier, [&](const SaddleCell &cell) {
    const ShapeTable &table = cell.rule->table(cell.basis);
    const std::size_t n = cell.points.size(), width = padded(table.n_shapes);
    fluxes.assign(table.n_samples * width, 0);
    std::size_t depth = n;
    const auto add = [&](std::size_t test, std::size_t trial, double factor) {
      depth = factor != 0 && test >= n ? table.n_samples : depth;
      for (std::size_t j = 0; factor != 0 && j < width; j += pack_width)
        pack_at(&fluxes[test * width + j]) += factor * pack_at(&table.by_sample[trial * width + j]);
    };
    for (std::size_t q = 0; q < n; ++q) {
      const ScalarOperator own = form(cell.saddles[q]);
      const MappedPoint &point = cell.points[q];
      add(q, q, point.weight * own.reaction);
      for (unsigned a = 0; a < cell.rule->dim; ++a) {
        add((1 + a) * n + q, q,
            -point.weight *
                dot(point.inverse[a], {own.velocity[0], own.velocity[1], own.velocity[2]}));
        for (unsigned b = 0; own.diffusivity != 0 && b < cell.rule->dim; ++b)
          add((1 + a) * n + q, (1 + b) * n + q,
              point.weight * own.diffusivity * dot(point.inverse[a], point.inverse[b]));
      }
    }
    matrix.resize(table.n_shapes * width);
    multiply(matrix.data(), width, {table.by_sample.data(), 1, width}, fluxes.data(),
             table.n_shapes, depth, width);
    for (std::size_t i = 0; i < table.n_shapes; ++i)
      for (std::size_t j = 0; j < table.n_shapes; ++j)
        rows.add(cell.unknowns[i], cell.unknowns[j], matrix[i * width + j]);
  });
  return rows.finish();
}

/// A bubble of the constrained field answers to the gradient of the multiplier, against its own
/// reaction, advection and diffusion along each direction of the cell.
void for_each_bubble_matrix(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                            const std::function<void(unsigned, const double *)> &visit) {
  constexpr double stiffness_of_bubble = 6, drag_of_advection = 2;
  std::vector<double> matrix;
  std::array<Place, 8> gradients = {};
  for_each_saddle_cell(jacobian, multiplier, [&](const SaddleCell &cell) {
    const unsigned dim = cell.rule->dim, n = 1U << dim;
    double resistance = 0, coupling = 0;
    for (std::size_t q = 0; q < cell.points.size(); ++q) {
      const MappedPoint &point = cell.points[q];
      const ScalarOperator &own = cell.saddles[q].constrained;
      coupling += point.weight * cell.saddles[q].coupling;
      resistance += point.weight * std::abs(own.reaction);
      for (unsigned a = 0; a < dim; ++a)
        resistance +=
            point.weight *
            (drag_of_advection * std::abs(dot(point.inverse[a], {own.velocity[0], own.velocity[1],
                                                                 own.velocity[2]})) +
             stiffness_of_bubble * std::abs(own.diffusivity) *
                 dot(point.inverse[a], point.inverse[a]));
    }
    if (!(resistance > 0))
      return;
    const ShapeTable &table = cell.rule->table(1);
    matrix.assign(std::size_t{n} * n, 0);
    for (std::size_t q = 0; q < cell.points.size(); ++q) {
      gradients = {};
      for (unsigned i = 0; i < n; ++i)
        for (unsigned a = 0; a < dim; ++a)
          for (unsigned j = 0; j < dim; ++j)
            gradients[i][j] += cell.points[q].inverse[a][j] *
                               table.by_sample[((1 + a) * cell.points.size() + q) * padded(n) + i];
      const double factor = cell.points[q].weight * coupling / resistance;
      for (unsigned k = 0; k < n * n; ++k)
        matrix[k] -= factor * dot(gradients[k / n], gradients[k % n]);
    }
    visit(cell.number, matrix.data());
  });
}

SparseRows difference_form(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                           const FieldBlock::Form &form) {
  const Values leak = leaks(jacobian, multiplier);
  RowBuilder rows(jacobian.discretization, jacobian.system->constraints, multiplier, 0);
  DifferenceCache stencils;
  for_each_saddle_cell(jacobian, multiplier, [&](const SaddleCell &cell) {
    std::vector<ReferenceOperator> operators(cell.points.size());
    const Differences &stencil = stencils(*cell.rule, cell.basis.degree);
    for (const Differences::Node &node : stencil.nodes) {
      const Saddle &saddle = cell.saddles[node.point];
      const ScalarOperator own = form(saddle);
      const MappedPoint &point = cell.points[node.point];
      ReferenceOperator &weighted = operators[node.point];
      weighted.reaction =
          point.weight *
          (own.reaction +
           own.diffusivity * std::max(0.0, leak[cell.unknowns[node.index]] / saddle.coupling));
      for (unsigned a = 0; a < cell.rule->dim; ++a) {
        weighted.velocity[a] =
            point.weight *
            dot(point.inverse[a], {own.velocity[0], own.velocity[1], own.velocity[2]});
        weighted.diffusivity[a] =
            point.weight * own.diffusivity * dot(point.inverse[a], point.inverse[a]);
      }
    }
    stencil.add(cell.unknowns, operators, rows);
  });
  return rows.finish();
}

} // namespace convecta::internal
