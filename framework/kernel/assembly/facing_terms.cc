#include "assembly/facing_terms.h"

#include "assembly/system.h"

#include <convecta/advanced/ranks.h>

#include <list>

namespace convecta::internal {
namespace {

/// The turning and sliding of the faces counts in the Jacobian if the forces are above this share
/// of those that a displacement by a face's size would give. The step of its differences is the
/// other share of that size.
constexpr double least_geometric_share = 2e-5, geometric_step = 1e-7;

/// One meeting. Its local unknowns are those of the own cell, and then those of the other face.
class MeetingAssembler {
public:
  MeetingAssembler(const System &system, const FacingSurfaces::Meeting &meeting, CellValues &values,
                   const Values &x)
      : system(system), meeting(meeting), values(values), x(x),
        across(system.plugins->fields.size()) {
    const PointScratch &scratch =
        system.scratches[system.discretization.mesh.cells[meeting.cell].zone];
    const std::vector<unsigned> &targets = meeting.condition.requests.targets;
    for (const Slot &slot : scratch.slots) {
      const Space &space = system.discretization.spaces[slot.field];
      own.push_back({&slot, unknowns.size(), {}});
      for (unsigned i = 0; i < space.n_nodes(meeting.cell); ++i)
        unknowns.push_back({{space.nodes(meeting.cell)[i] + slot.component, 1}});
    }
    for (const Slot &slot : scratch.slots) {
      const std::vector<Combination> &nodes = meeting.sides[1].unknowns->nodes[slot.field];
      if (nodes.empty() || std::count(targets.begin(), targets.end(), slot.field) == 0)
        continue;
      others.push_back({&slot, unknowns.size(), {}});
      for (Combination node : nodes) {
        for (Term &term : node)
          term.master += slot.component;
        unknowns.push_back(std::move(node));
      }
    }
    residual.resize(unknowns.size());
  }

  void integrate(bool with_jacobian) {
    jacobian.resize(with_jacobian ? unknowns.size() * unknowns.size() : 0);
    const std::size_t none = others.size();
    if (meeting.rule.size() > 0)
      values.reinit(meeting.cell, meeting.rule, x);
    for (std::size_t q = 0; q < meeting.rule.size(); ++q) {
      find_shapes(q);
      values.clear_seeds();
      evaluate(q, none);
      for_each_row([&](std::size_t row, const Real &term) { residual[row] += term.value(); });
      for (std::size_t first = 0; with_jacobian && first < others.size(); first += Real::n_lanes) {
        evaluate(q, first);
        for (std::size_t k = first; k < std::min(first + Real::n_lanes, others.size()); ++k)
          add_columns(k - first, others[k].offset, others[k].shapes);
      }
      for (std::size_t first = 0; with_jacobian && first < values.n_inputs();
           first += Real::n_lanes)
        differentiate_own_side(q, first);
    }
  }

  bool bears_much() const {
    const unsigned d = meeting.condition.requests.facing_displacement;
    const auto is_force = [&](std::size_t i) {
      return system.discretization.field_of[unknowns[i][0].master] == d;
    };
    double force = 0, stiffness = 0;
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      for (std::size_t j = 0; is_force(i) && j < unknowns.size(); ++j) {
        force += j == i ? std::abs(residual[i]) : 0;
        stiffness += is_force(j) ? std::abs(jacobian[i * unknowns.size() + j]) : 0;
      }
    return force > least_geometric_share * stiffness * meeting.sides[0].radius;
  }

  /// What the residual gains as the nodes move the points of the meeting and the normal there, with
  /// the fields as they are.
  void add_geometric_entries(FacingTerms &terms) const {
    const double step = geometric_step * std::min(meeting.sides[0].radius, meeting.sides[1].radius);
    for (unsigned side = 0; side < 2; ++side) {
      const std::vector<Combination> &nodes =
          meeting.sides[side].unknowns->nodes[meeting.condition.requests.facing_displacement];
      for (std::size_t k = 0; k < nodes.size() * meeting.rule.dim; ++k) {
        const auto axis = static_cast<unsigned>(k / nodes.size());
        const FacingSurfaces::Meeting moved =
            meeting.with_shift(side, k % nodes.size(), axis, step);
        MeetingAssembler other(system, moved, values, x);
        other.integrate(false);
        for (std::size_t i = 0; i < unknowns.size(); ++i)
          for (const Term &column : nodes[k % nodes.size()])
            add_entry(i, column.master + axis,
                      column.weight * (other.residual[i] - residual[i]) / step, terms);
      }
    }
  }

  void add_to(FacingTerms &terms) const {
    const std::size_t n = unknowns.size();
    for (std::size_t i = 0; i < n; ++i) {
      for (const Term &row : unknowns[i])
        terms.residual[row.master] += row.weight * residual[i];
      for (std::size_t j = 0; !jacobian.empty() && j < n; ++j)
        for (const Term &column : unknowns[j])
          add_entry(i, column.master, column.weight * jacobian[i * n + j], terms);
    }
    if (jacobian.empty())
      return;
    std::set<unsigned> group;
    for (const Combination &unknown : unknowns)
      for (const Term &term : unknown)
        system.discretization.for_each_master_of(term.master, [&](unsigned i) { group.insert(i); });
    terms.groups.emplace(group.begin(), group.end());
  }

private:
  /// A slot on one side, with its shape functions at the present point.
  struct Trace {
    const Slot *slot;
    std::size_t offset;
    std::vector<double> shapes;
  };

  void add_entry(std::size_t i, unsigned column, double value, FacingTerms &terms) const {
    for (const Term &row : unknowns[i])
      if (value != 0)
        terms.entries.push_back({0, row.master, column, row.weight * value});
  }

  /// The values, or the derivatives along axis `part - 1`.
  std::vector<double> own_shapes(const Slot &slot, std::size_t q, std::size_t part) const {
    const Space &space = system.discretization.spaces[slot.field];
    std::vector<double> shapes(space.n_nodes(meeting.cell));
    for (unsigned a = 0; !shapes.empty() && a < (part == 0 ? 1 : meeting.rule.dim); ++a) {
      const std::size_t sample = part == 0 ? q : (1 + a) * meeting.rule.size() + q;
      const double *row =
          &meeting.rule.table(space.basis(meeting.cell)).by_sample[sample * padded(shapes.size())];
      for (std::size_t i = 0; i < shapes.size(); ++i)
        shapes[i] += (part == 0 ? 1 : values.points()[q].inverse[a][part - 1]) * row[i];
    }
    return shapes;
  }

  void find_shapes(std::size_t q) {
    const unsigned dim = meeting.rule.dim;
    weight = values.points()[q].weight;
    for (Trace &trace : own)
      trace.shapes = own_shapes(*trace.slot, q, 0);
    for (Trace &trace : others)
      trace.shapes = face_shapes(
          dim, degree_of_face(dim, meeting.sides[1].unknowns->nodes[trace.slot->field].size()),
          meeting.points[q][1]);
  }

  /// The other side's values from `first_seeded` on get the lanes.
  void evaluate(std::size_t q, std::size_t first_seeded) {
    PointScratch &scratch = values.scratch();
    scratch.clear_terms();
    const Point at = values.at(q);
    for (std::size_t k = 0; k < others.size(); ++k) {
      double value = 0;
      for (std::size_t i = 0; i < others[k].shapes.size(); ++i)
        for (const Term &term : unknowns[others[k].offset + i])
          value += others[k].shapes[i] * term.weight * x[term.master];
      Real::Packed seed = {};
      if (k - first_seeded < Real::n_lanes)
        seed[k - first_seeded] = 1;
      *others[k].slot->outside = Real(value, seed);
      term_across(*others[k].slot) = 0;
    }
    meeting.describe_opposite(q, scratch);
    meeting.condition.plugin->facing_terms(at, scratch.residual, across);
  }

  Real &term_across(const Slot &slot) {
    const Component component = system.plugins->components(slot.field)[slot.component];
    return *component.visit([&](auto f) { return &entry(across.value(f), component.index); });
  }

  template <class Visit> void for_each_row(const Visit &visit) {
    for (const std::vector<Trace> *side : {&own, &others})
      for (const Trace &trace : *side) {
        const Real &term = side == &own ? *trace.slot->f0 : term_across(*trace.slot);
        for (std::size_t i = 0; i < trace.shapes.size(); ++i)
          if (trace.shapes[i] != 0)
            visit(trace.offset + i, weight * trace.shapes[i] * term);
      }
  }

  void add_columns(std::size_t lane, std::size_t offset, const std::vector<double> &shapes) {
    for_each_row([&](std::size_t row, const Real &term) {
      const double slope = term.derivatives()[lane];
      for (std::size_t j = 0; slope != 0 && j < shapes.size(); ++j)
        jacobian[row * unknowns.size() + offset + j] += slope * shapes[j];
    });
  }

  void differentiate_own_side(std::size_t q, std::size_t first) {
    bool is_evaluated = false;
    for (std::size_t input = first; input < std::min(first + Real::n_lanes, values.n_inputs());
         ++input) {
      const Trace &trace = own[input / values.n_parts];
      const std::size_t part = input % values.n_parts;
      if (system.plugins->fields[trace.slot->field].is_internal || part > meeting.rule.dim)
        continue;
      if (!std::exchange(is_evaluated, true)) {
        values.seed(first);
        evaluate(q, others.size());
      }
      add_columns(input - first, trace.offset, own_shapes(*trace.slot, q, part));
    }
  }

  const System &system;
  const FacingSurfaces::Meeting &meeting;
  CellValues &values;
  const Values &x;
  Residual across;
  std::vector<Trace> own, others;
  std::vector<Combination> unknowns;
  std::vector<double> residual, jacobian;
  double weight = 0;
};

} // namespace

FacingTerms::FacingTerms(const System &system, const Values &x, bool with_jacobian)
    : state(x), residual(x.size()) {
  system.facing_surfaces.displace(x, system.rate_formula().previous);
  CellValues values = system.cell_values();
  values.facing_surfaces = nullptr;
  ranks::together([&] {
    system.facing_surfaces.for_each_face([&](const std::vector<FacingSurfaces::Meeting> &meetings) {
      std::list<MeetingAssembler> assemblers;
      for (const FacingSurfaces::Meeting &meeting : meetings)
        assemblers.emplace_back(system, meeting, values, x).integrate(with_jacobian);
      const bool is_geometric =
          with_jacobian && std::any_of(assemblers.begin(), assemblers.end(),
                                       std::mem_fn(&MeetingAssembler::bears_much));
      for (const MeetingAssembler &assembler : assemblers) {
        assembler.add_to(*this);
        if (is_geometric)
          assembler.add_geometric_entries(*this);
      }
    });
  });
  system.scratches.set(&PointData::opposites,
                       std::vector<std::optional<Opposite>>(system.plugins->n_facings));
}

Values FacingTerms::residual_at(const Values &other_state) const {
  Values result = residual;
  for (const CellAssembler::OuterEntry &entry : entries)
    result[entry.row] += entry.value * (other_state[entry.column] - state[entry.column]);
  return result;
}

} // namespace convecta::internal
