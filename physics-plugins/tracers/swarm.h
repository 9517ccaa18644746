// The tracers of one rank, as plain numbers, so that a checkpoint can hold them.
#pragma once

#include "cell_flow.h"

namespace convecta {

/// A view of one tracer's numbers.
class Tracer {
public:
  enum class State { inside, left, lost };

  explicit Tracer(double *numbers, std::size_t n_integrals)
      : numbers(numbers), n_integrals(n_integrals) {}

  /// Checkpoints hold this layout, so it must stay.
  static std::size_t width(std::size_t n_integrals) { return n_fixed + 2 * n_integrals; }

  double &id() const { return numbers[0]; }
  double &weight() const { return numbers[1]; }
  double &age() const { return numbers[2]; }
  double &cell() const { return numbers[3]; } ///< Only a guess, since the mesh may have changed.
  State state() const { return static_cast<State>(numbers[4]); }
  void set_state(State state) const { numbers[4] = static_cast<double>(state); }
  Triple start() const { return {numbers[5], numbers[6], numbers[7]}; }
  void set_start(const Triple &place) const { std::copy(place.begin(), place.end(), numbers + 5); }
  Triple place() const { return {numbers[8], numbers[9], numbers[10]}; }
  void set_place(const Triple &place) const { std::copy(place.begin(), place.end(), numbers + 8); }
  double *integrals() const { return numbers + n_fixed; }
  double *last_integrands() const { return integrals() + n_integrals; }

  double *numbers;
  std::size_t n_integrals;

private:
  static constexpr std::size_t n_fixed = 11;
};

struct Swarm {
  std::size_t width() const { return Tracer::width(n_integrals); }
  std::size_t size() const { return numbers.size() / width(); }
  Tracer operator[](std::size_t i) const { return Tracer(&numbers[i * width()], n_integrals); }

  Tracer add() const {
    numbers.resize(numbers.size() + width());
    return (*this)[size() - 1];
  }

  std::vector<double> &numbers;
  std::size_t n_integrals;
};

/// A point of a path has the tracer's number, its age, its place, and 1 if a line leads to it.
constexpr std::size_t path_point_width = 6;

} // namespace convecta
