// The members of CellAssembler that deal with the values in the next cell.
#include "assembly/cell_assembler.h"

namespace convecta::internal {

void CellAssembler::interpolate_outside() {
  outside.clear();
  for (const Trace &trace : face_neighbour->traces) {
    const unsigned *nodes = &discretization.spaces[trace.field].outside_nodes[trace.first_node];
    for (std::size_t s = 0; s < blocks.size(); ++s) {
      if (blocks[s].field != trace.field)
        continue;
      std::vector<double> samples(face_neighbour->rule->size());
      for (std::size_t q = 0; q < samples.size(); ++q)
        for (std::size_t j = 0; j < trace.n_nodes; ++j)
          samples[q] +=
              trace.shapes[q * trace.n_nodes + j] * (*state)[nodes[j] + blocks[s].component];
      outside.push_back({s, &trace, std::move(samples)});
    }
  }
  first_outside_seed = outside.size();
}

/// A field without a trace has no jump.
void CellAssembler::load_outside(std::size_t q) {
  const std::vector<Slot> &slots = values.scratch().slots;
  for (const Slot &slot : slots)
    *slot.outside = *slot.value;
  for (std::size_t i = 0; i < outside.size(); ++i) {
    Real::Packed seed = {};
    if (i - first_outside_seed < Real::n_lanes)
      seed[i - first_outside_seed] = 1;
    *slots[outside[i].slot].outside = Real(outside[i].samples[q], seed);
  }
}

void CellAssembler::differentiate_outside(const Terms &terms) {
  const std::size_t n = face_neighbour->rule->size();
  const std::vector<Slot> &slots = values.scratch().slots;
  std::vector<double> factors(slots.size() * Real::n_lanes * n);
  values.clear_seeds();
  for (first_outside_seed = 0; first_outside_seed < outside.size();
       first_outside_seed += Real::n_lanes) {
    for (std::size_t q = 0; q < n; ++q) {
      evaluate(terms, q);
      for (std::size_t s = 0; s < slots.size(); ++s)
        for (std::size_t lane = 0; lane < Real::n_lanes; ++lane)
          factors[(s * Real::n_lanes + lane) * n + q] =
              values.points()[q].weight * slots[s].f0->derivatives()[lane];
    }
    for (std::size_t s = 0; s < slots.size(); ++s)
      for (std::size_t lane = 0;
           lane < std::min<std::size_t>(Real::n_lanes, outside.size() - first_outside_seed);
           ++lane) {
        const OutsideInput &input = outside[first_outside_seed + lane];
        add_outer_entries(blocks[s], *input.trace, blocks[input.slot].component,
                          &factors[(s * Real::n_lanes + lane) * n]);
      }
  }
}

void CellAssembler::add_outer_entries(const Block &rows, const Trace &trace, unsigned component,
                                      const double *factors) {
  const Rule &rule = *face_neighbour->rule;
  if (std::all_of(factors, factors + rule.size(), [](double factor) { return factor == 0; }))
    return;
  if (std::none_of(face_neighbour->traces.begin(), face_neighbour->traces.end(),
                   [&](const Trace &own) { return own.field == rows.field; }))
    throw InputError(values.scratch().zone.plugins.fields[rows.field].origin,
                     "A plugin adds Point::outside to the equation of a field that has no jumps.");
  couplings.across[rows.field][trace.field] = true;
  const ShapeTable &table = rule.table(rows.basis);
  const unsigned *nodes = &discretization.spaces[trace.field].outside_nodes[trace.first_node];
  for (const unsigned i : shapes_on_face(rule, rows.basis))
    for (std::size_t j = 0; j < trace.n_nodes; ++j) {
      double sum = 0;
      for (std::size_t q = 0; q < rule.size(); ++q)
        sum += table.by_sample[q * padded(table.n_shapes) + i] * factors[q] *
               trace.shapes[q * trace.n_nodes + j];
      outer_entries.push_back({rows.offset + i, rows.unknown(i), nodes[j] + component, sum});
    }
}

} // namespace convecta::internal
