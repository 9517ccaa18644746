#include "fe/elimination.h"

namespace convecta::internal {
namespace {

/// Relative to the greatest weight: a pivot that is good enough, and a weight that is round-off.
constexpr double least_favoured_pivot = 0.01, lost_weight = 1e-13;

/// An equation whose weights cancel to this share follows from the others.
constexpr double implied_share = 1e-9;

} // namespace

Elimination::Elimination(const Layout &layout, Constraints &constraints)
    : layout(layout), constraints(constraints) {
  for (unsigned i = 0; i < layout.n_shared(); ++i)
    if (const Constraints::Line *line = constraints.find(i))
      for (const Term &term : line->terms)
        dependents[term.master].insert(i);
}

void Elimination::add_to(Sum &sum, unsigned unknown, double weight) const {
  sum.try_emplace(layout.global(unknown), Term{unknown, 0}).first->second.weight += weight;
}

void Elimination::set_line(unsigned unknown, double value, const Sum &sum) {
  Constraints::Line line = {unknown, value, {}};
  for (const auto &[number, term] : sum)
    if (std::abs(term.weight) > lost_weight) {
      line.terms.push_back(term);
      dependents[term.master].insert(unknown);
    }
  constraints.replace(std::move(line));
}

bool Elimination::add(const Combination &terms, double value, std::optional<unsigned> favourite) {
  Sum sum;
  double size = 0, size_of_values = std::abs(value);
  for (const Term &term : terms) {
    size = std::max(size, std::abs(term.weight));
    const Constraints::Line *line = constraints.find(term.master);
    if (line == nullptr) {
      add_to(sum, term.master, term.weight);
      continue;
    }
    value -= term.weight * line->value;
    size_of_values += std::abs(term.weight * line->value);
    for (const Term &inner : line->terms)
      add_to(sum, inner.master, term.weight * inner.weight);
  }

  Term pivot = {0, 0};
  for (const auto &[number, term] : sum)
    if (std::abs(term.weight) > (1 + implied_share) * std::abs(pivot.weight))
      pivot = term;
  if (std::abs(pivot.weight) <= implied_share * size)
    return std::abs(value) <= implied_share * size_of_values;
  if (const auto own = favourite ? sum.find(layout.global(*favourite)) : sum.end();
      own != sum.end() &&
      std::abs(own->second.weight) > least_favoured_pivot * std::abs(pivot.weight))
    pivot = own->second;
  sum.erase(layout.global(pivot.master));
  for (auto &[number, term] : sum)
    term.weight /= -pivot.weight;
  value /= pivot.weight;

  for (const unsigned dependent : std::exchange(dependents[pivot.master], {})) {
    const Constraints::Line &line = *constraints.find(dependent);
    Sum merged;
    double share = 0;
    for (const Term &term : line.terms)
      if (term.master == pivot.master)
        share += term.weight;
      else
        add_to(merged, term.master, term.weight);
    for (const auto &[number, term] : sum)
      add_to(merged, term.master, share * term.weight);
    set_line(dependent, line.value + share * value, merged);
  }
  set_line(pivot.master, value, sum);
  return true;
}

} // namespace convecta::internal
