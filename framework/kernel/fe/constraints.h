// Unknowns whose values follow from others, or are fixed.
#pragma once

#include <convecta/advanced/invariant.h>
#include <convecta/advanced/layout.h>

#include <algorithm>
#include <cmath>

namespace convecta::internal {

/// Lines of the form  x[unknown] = value + sum( weight x[master] ),  in local indices. No master
/// has a line of its own.
class Constraints {
public:
  struct Line {
    unsigned unknown;
    double value;
    Combination terms;
  };

  explicit Constraints(std::size_t size) : line_of(size, none) {}

  void add(Line line) {
    line_of[line.unknown] = lines.size();
    lines.push_back(std::move(line));
  }

  /// add(), for an unknown that may have a line already.
  void replace(Line line) {
    if (line_of[line.unknown] == none)
      add(std::move(line));
    else
      lines[line_of[line.unknown]] = std::move(line);
  }

  /// After all other lines.
  void add_derived_nodes(const Layout &layout) {
    for (unsigned i = layout.n_shared(); i < layout.size(); ++i) {
      Line line = {i, 0, {}};
      for (const Term &term : layout.derived[i - layout.n_shared()])
        if (const Line *other = find(term.master)) {
          line.value += term.weight * other->value;
          for (const Term &inner : other->terms)
            line.terms.push_back({inner.master, term.weight * inner.weight});
        } else {
          line.terms.push_back(term);
        }
      add(std::move(line));
    }
  }

  /// Replaces the line of a constrained unknown.
  void fix(unsigned unknown, double value) {
    CONVECTA_INVARIANT(line_of[unknown] != none,
                       "only a constrained unknown has a line to replace");
    lines[line_of[unknown]] = {unknown, value, {}};
  }

  /// Null for a free unknown.
  const Line *find(std::size_t unknown) const {
    return line_of[unknown] == none ? nullptr : &lines[line_of[unknown]];
  }

  /// Sets the constrained unknowns of a solution.
  void apply(Values &x) const { set(x, 1); }

  /// Sets the constrained unknowns of a change to a solution.
  void apply_to_change(Values &change) const { set(change, 0); }

  /// The transpose of apply_to_change(), for a residual.
  void hand_to_masters(Values &residual) const { hand_over(residual, false); }

  /// The same for sums of absolute values.
  void hand_sizes_to_masters(Values &sizes) const { hand_over(sizes, true); }

private:
  void hand_over(Values &values, bool are_sizes) const {
    for (const Line &line : lines) {
      for (const Term &term : line.terms)
        values[term.master] +=
            (are_sizes ? std::abs(term.weight) : term.weight) * values[line.unknown];
      values[line.unknown] = 0;
    }
  }

  static constexpr unsigned none = -1;

  void set(Values &x, double share_of_value) const {
    for (const Line &line : lines) {
      x[line.unknown] = share_of_value * line.value;
      for (const Term &term : line.terms)
        x[line.unknown] += term.weight * x[term.master];
      CONVECTA_INVARIANT(
          std::none_of(line.terms.begin(), line.terms.end(),
                       [&](const Term &term) { return find(term.master) != nullptr; }),
          "no master is constrained itself");
    }
  }

  std::vector<unsigned> line_of;
  std::vector<Line> lines;
};

} // namespace convecta::internal
