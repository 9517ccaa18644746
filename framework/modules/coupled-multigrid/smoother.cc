#include "smoother.h"

#include <convecta/advanced/ranks.h>

namespace convecta::multigrid {
namespace {

/// Sound factors give at most about 2.5, and unstable ones mostly thousands.
constexpr double greatest_growth = 5;
constexpr unsigned power_iterations = 2;

/// The Schur complement of a multiplier on faces reaches over two cells, and may be indefinite when
/// it is cut down to one.
constexpr double shift_on_faces = 0.3;

} // namespace

Values column_sizes(const NodalUnknowns &unknowns, const Fields &fields) {
  Values sizes(unknowns.layout->size(), 1);
  for (const NodalUnknowns::Node &node : unknowns.nodes)
    std::fill_n(&sizes[node.first], node.size, fields[node.field].size);
  return sizes;
}

Smoother::Smoother(const NodalUnknowns &unknowns, const Fields &fields, const NodeGraph &graph,
                   const Values &priorities)
    : unknowns(unknowns), fields(fields), sharing(unknowns, fields),
      factors(unknowns, fields, graph, stages(priorities)) {}

Smoother::Stage Smoother::stage_of(unsigned node) const {
  if (fields[unknowns.nodes[node].field].is_multiplier)
    return sharing.holders(node).empty() ? inner_multipliers : shared_multipliers;
  return sharing.holders(node).empty() ? inner : shared;
}

/// All ranks take shared nodes in the same order, and those last that most of them have.
std::vector<std::vector<unsigned>> Smoother::stages(const Values &priorities) const {
  std::vector<std::vector<unsigned>> result(n_stages);
  for (unsigned node = 0; node < unknowns.nodes.size(); ++node)
    result[stage_of(node)].push_back(node);
  const auto key = [&](unsigned node) {
    return std::tuple(sharing.holders(node).size(), priorities[node],
                      unknowns.layout->global(unknowns.nodes[node].first));
  };
  for (std::vector<unsigned> &stage : result)
    std::sort(stage.begin(), stage.end(), [&](unsigned a, unsigned b) { return key(a) < key(b); });
  return result;
}

/// Each rank has only its own cells' part of an entry between two shared nodes. This adds up the
/// parts of the entries whose earlier node is in this stage.
void Smoother::add_up_entries(Stage stage) {
  const Layout &layout = *unknowns.layout;
  const unsigned me = ranks::mine();
  std::vector<std::vector<double>> mail(ranks::count());
  for (const unsigned node : sharing.nodes)
    factors.for_each_block(node, [&](unsigned other, const float *entries) {
      if (std::min(stage_of(node), stage_of(other)) != stage)
        return;
      const NodalUnknowns::Node &row = unknowns.nodes[node], &column = unknowns.nodes[other];
      sharing.for_each_common_holder(node, other, [&](unsigned rank) {
        if (rank == me)
          return;
        std::vector<double> &list = mail[rank];
        list.insert(list.end(),
                    {1.0 * layout.global(row.first), 1.0 * layout.global(column.first)});
        list.insert(list.end(), entries, entries + std::size_t{row.size} * column.size);
      });
    });
  for (const std::vector<double> &list : ranks::exchange(std::move(mail)))
    for (std::size_t k = 0; k < list.size();) {
      const unsigned row = sharing.node_at(list[k]), column = sharing.node_at(list[k + 1]),
                     size = unknowns.nodes[row].size * unknowns.nodes[column].size;
      float *entries = factors.block(row, column);
      for (unsigned i = 0; entries != nullptr && i < size; ++i)
        entries[i] += static_cast<float>(list[k + 2 + i]);
      k += 2 + size;
    }
}

/// Several ranks may compute the same term of a later sum over the ranks. Each then keeps only its
/// share of that term, so that the sum counts it once.
void Smoother::factorize(double shift, double shift_of_multipliers) {
  std::vector<double> shifts;
  for (const CoupledBlock::FieldTraits &field : fields)
    shifts.push_back(field.is_multiplier
                         ? shift_of_multipliers + (field.is_on_faces ? shift_on_faces : 0)
                         : shift);
  const auto share = [&](unsigned node, unsigned other) {
    double count = 0;
    sharing.for_each_common_holder(node, other, [&](unsigned /*rank*/) { ++count; });
    return 1 / count;
  };
  factors.eliminate_stage(inner, shifts, nullptr);
  add_up_entries(shared);
  factors.eliminate_stage(shared, shifts, share);
  factors.eliminate_stage(inner_multipliers, shifts, nullptr);
  add_up_entries(shared_multipliers);
  factors.eliminate_stage(shared_multipliers, shifts, nullptr);
  for (const unsigned node : sharing.nodes)
    factors.for_each_block(node, [&](unsigned other, float *entries) {
      if (sharing.holders(other).empty() || stage_of(other) == stage_of(node))
        return;
      const auto factor = static_cast<float>(share(node, other));
      for (unsigned i = 0; i < unknowns.nodes[node].size * unknowns.nodes[other].size; ++i)
        entries[i] *= factor;
    });
}

void Smoother::improve(const Values &residual, Values &x) const {
  const Layout &layout = *unknowns.layout;
  const NodeFactors::Sum add_up = [&](Values &parts) { layout.combine(parts); };
  work.assign(residual.data(), residual.data() + layout.n_owned);
  work.resize(layout.n_shared());
  layout.update_ghosts(work);
  factors.load(work);
  factors.forward(inner, nullptr);
  factors.forward(shared, add_up);
  factors.forward(inner_multipliers, nullptr);
  factors.forward(shared_multipliers, add_up);
  factors.backward(shared_multipliers, nullptr);
  factors.backward(inner_multipliers, nullptr);
  factors.backward(shared, add_up);
  factors.backward(inner, nullptr);
  factors.store(work);
  for (const unsigned node : sharing.nodes)
    for (unsigned c = 0; c < unknowns.nodes[node].size; ++c)
      work[unknowns.nodes[node].first + c] /= static_cast<double>(sharing.holders(node).size());
  layout.combine(work);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    x[i] += unknowns.is_free[i] != 0 ? work[i] : 0;
}

bool Smoother::is_stable(const Operator &multiply) const {
  const Layout &layout = *unknowns.layout;
  const Values sizes = column_sizes(unknowns, fields);
  Values x(layout.size()), y(x.size());
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    x[i] = unknowns.is_free[i] * sizes[i] * std::sin(1.0 * layout.global(i) * layout.global(i));
  // The first step shows how the fields are scaled, and not an eigenvalue.
  double growth = 1;
  for (unsigned k = 0; k <= power_iterations; ++k) {
    multiply(x, y);
    std::fill(x.begin(), x.end(), 0);
    improve(y, x);
    double square = 0;
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      square += x[i] / sizes[i] * (x[i] / sizes[i]);
    const double size = std::sqrt(ranks::sum(square));
    if (size == 0)
      return true;
    for (double &value : x)
      value /= size;
    growth *= k > 0 ? size : 1;
  }
  return growth <= std::pow(greatest_growth, power_iterations);
}

} // namespace convecta::multigrid
