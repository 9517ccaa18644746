// Moves a swarm from cell to cell and from rank to rank.
//
// deal.II's ParticleHandler finds cells through a Mapping, and the curved, transformed and moving
// cells here have none. Nor does it cross periodic pairs, or stop at the face where a particle
// leaves.
#pragma once

#include "cell_walk.h"
#include "swarm.h"

namespace convecta {

/// All members are collective.
class Tracking {
public:
  /// The tracers whose number is a multiple of `path_stride` add to the paths, if that is positive.
  Tracking(const LocalFlow &flow, Swarm swarm, std::vector<double> &paths, std::size_t path_stride);

  /// Adds a tracer at each place that lies in the fluid, with the weight that the flow's last
  /// quantity has there. Returns which those are.
  std::vector<double> release(const std::vector<Triple> &places, double time);

  /// Takes all tracers from one time to another, or until they leave or have gone so far.
  void advance(double start, double end, double longest_path);

private:
  /// What a tracer needs on its way, beyond its own numbers.
  struct Journey {
    double time, length = 0, n_steps = 0, n_stalls = 0;
  };

  struct Traveller {
    std::size_t index;
    Journey journey;
    LocalFlow::Location location;
  };

  std::vector<std::optional<LocalFlow::Location>> claim(const std::vector<Triple> &places,
                                                        const std::vector<double> &times,
                                                        const std::vector<std::size_t> &left) const;
  std::vector<Traveller> hand_over(const std::vector<Traveller> &strays);
  bool travel(Traveller &traveller, double end, double longest_path);
  void record(const Tracer &tracer, bool is_joined);

  const LocalFlow &flow;
  Swarm swarm;
  std::vector<double> &paths;
  std::size_t path_stride;
  double start_of_step = 0;
  std::vector<char> has_moved_out;
  std::vector<std::array<std::size_t, 6>> neighbours; ///< Those that were last found, by face.
};

} // namespace convecta
