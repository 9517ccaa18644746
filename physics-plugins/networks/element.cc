#include "element.h"

#include "network.h"

namespace convecta {

NetworkElement::NetworkElement(Setup &setup)
    : name(setup.name()), from(setup.text("From", "The node at its start.")),
      to(setup.text("To", "The node at its end.")),
      k(setup.number("Conductivity", "W/(m K)", "Along the element.", required, positive)),
      n_segments(setup.integer("Segments", "Equal parts, for a tie or for linear interpolation.", 1,
                               between(1, 1e4))),
      objection(setup.objection("From")),
      is_linear(setup.choice("Interpolation", "Linear is the conventional element.",
                             {"exact", "linear"}) == "linear"),
      network(setup.shared<Network>()) {
  network.elements.push_back(this);
}

/// The case is read on after a shape has refused its entries.
NetworkElement::~NetworkElement() {
  network.elements.erase(std::find(network.elements.begin(), network.elements.end(), this));
}

void NetworkElement::read_source(Setup &setup) {
  S += setup.number("Heat source", "W/m^3", "Heat released per volume.", 0);
}

void NetworkElement::read_surface_flux(Setup &setup, double surface) {
  S += surface * setup.number("Surface flux", "W/m^2", "Into its side.", 0);
}

void NetworkElement::read_convection(Setup &setup, double surface) {
  takes_convection = true;
  H = surface * setup.number("Coefficient", "W/(m^2 K)", "The film coefficient on its side.", 0,
                             non_negative);
  ambient = setup.number("Ambient temperature", "K", "It is required with a Coefficient.",
                         H > 0 ? Default(required) : Default(0));
}

std::vector<NetworkElement::Solutions>
NetworkElement::interpolation(Span span, const std::vector<double> &places) const {
  // Less than this changes no digit of a double, and would use up those of Wide.
  if (span.H * std::pow(span.end - span.start, 2) < 1e-24 * k)
    span.H = 0;
  const std::array<Wide, 3> a = solutions(span, span.start).value,
                            b = solutions(span, span.end).value;
  const Wide D = a[0] * b[1] - b[0] * a[1];
  std::vector<Solutions> result;
  for (const double x : places) {
    Solutions &here = result.emplace_back(solutions(span, x));
    for (std::array<Wide, 3> *f : {&here.value, &here.slope}) {
      const Wide N1 = (b[1] * (*f)[0] - b[0] * (*f)[1]) / D,
                 N2 = (a[0] * (*f)[1] - a[1] * (*f)[0]) / D;
      *f = {N1, N2, (*f)[2] - a[2] * N1 - b[2] * N2};
    }
  }
  return result;
}

double NetworkElement::volume(const Span &span) const {
  return (span.end - span.start) / 2 * static_cast<double>(area(span.start) + area(span.end));
}

Stencil NetworkElement::stencil(const Span &span) const {
  if (is_linear)
    return linear_stencil(span);
  const std::vector<Solutions> N = interpolation(span, {span.start, span.end});
  const Wide at_start = k * area(span.start), at_end = k * area(span.end);
  const auto plain = [](const Wide &x) { return static_cast<double>(x); };
  Stencil result = {{plain(at_start * N[0].slope[1]), plain(-at_end * N[1].slope[0])},
                    {plain(at_start * N[0].slope[2]), plain(-at_end * N[1].slope[2])},
                    {}};
  if (span.H == 0)
    return result;
  // The means follow from the balance of heat.
  const Wide V = (area(span.start) + area(span.end)) * (Wide(span.end) - span.start) / 2;
  for (unsigned i = 0; i < 3; ++i)
    result.mean[i] = plain((at_end * N[1].slope[i] - at_start * N[0].slope[i] -
                            W * (N[1].value[i] - N[0].value[i]) + (i == 2 ? V : 0)) /
                           (span.H * V));
  return result;
}

/// Galerkin's method, with three Gauss points.
Stencil NetworkElement::linear_stencil(const Span &span) const {
  const double L = span.end - span.start;
  Stencil result = {{-W / 2, W / 2}, {}, {}};
  for (const int side : {-1, 0, 1}) {
    const double s = 0.5 + side * std::sqrt(0.15);
    const double part =
        L * (side == 0 ? 8 : 5) / 18 * static_cast<double>(area(span.start + s * L));
    for (unsigned i = 0; i < 2; ++i) {
      result.coupling[i] += part * (k / (L * L) - span.H * s * (1 - s));
      result.weight[i] += part * (i == 0 ? 1 - s : s);
    }
  }
  result.mean = {result.weight[0] / volume(span), result.weight[1] / volume(span), 0};
  return result;
}

std::array<Shares, 2> NetworkElement::shares_at(const Span &span, double x) const {
  const double kA = k * static_cast<double>(area(x)), L = span.end - span.start;
  if (is_linear)
    return {{{(span.end - x) / L, (x - span.start) / L, 0}, {kA / L, -kA / L, 0}}};
  const Solutions N = interpolation(span, {x})[0];
  std::array<Shares, 2> result = {};
  for (unsigned i = 0; i < 3; ++i) {
    result[0][i] = static_cast<double>(N.value[i]);
    result[1][i] = -kA * static_cast<double>(N.slope[i]);
  }
  return result;
}

} // namespace convecta
