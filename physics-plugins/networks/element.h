// The exact one-dimensional elements of Thornton, Dechaumphai and Tamma (1981). Along the distance
// x,
//   -(k A T')' + W T' + A loss(T) = 0,    loss(T) = H (T - T_ambient) - S,
// with the cross section A(x), the flow's capacity rate W, and H and S per volume. A shape states
// two homogeneous solutions and a particular one, and their equation 7 gives the interpolation from
// these.
#pragma once

#include <convecta/physics.h>

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace convecta {

/// The closed forms cancel at small fin and Peclet numbers, and overflow a double at large ones.
using Wide = boost::multiprecision::cpp_bin_float_50;

/// A part of an element, with all convection on it.
struct Span {
  double start, end, H;
};

/// Factors on the temperatures at the start and the end of a span, and on  S + H T_ambient.
using Shares = std::array<double, 3>;

/// The heat that enters a span at its end i is  coupling (T_i - T_other) + weight loss(T_i).
struct Stencil {
  std::array<double, 2> coupling, weight;
  Shares mean; ///< Of the temperature, if H is positive.
};

class Network;

class NetworkElement : public Physics {
public:
  ~NetworkElement() override;

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  Stencil stencil(const Span &span) const;
  /// Those of the temperature, and of the heat that is conducted toward the end.
  std::array<Shares, 2> shares_at(const Span &span, double x) const;
  double volume(const Span &span) const; ///< For the shapes that take convection.

  std::string name, from, to;
  double length = 0, k, W = 0, H = 0, ambient = 0, S = 0;
  unsigned n_segments;
  bool takes_convection = false;
  std::function<void(const std::string &)> objection;

protected:
  explicit NetworkElement(Setup &setup);
  void read_source(Setup &setup);
  /// For that much surface per volume.
  void read_surface_flux(Setup &setup, double surface);
  void read_convection(Setup &setup, double surface);

  virtual Wide area(const Wide &x) const = 0;
  /// Two for S = 0 and one for S = 1, at T_ambient = 0.
  struct Solutions {
    std::array<Wide, 3> value, slope;
  };
  virtual Solutions solutions(const Span &span, const Wide &x) const = 0;

private:
  /// N1, N2 and N0 at each place.
  std::vector<Solutions> interpolation(Span span, const std::vector<double> &places) const;
  Stencil linear_stencil(const Span &span) const;

  bool is_linear;
  Network &network;
};

} // namespace convecta
