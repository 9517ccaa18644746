// Radiation between grey diffuse surfaces through a clear medium (Reddy and Gartling 5.9). A
// surface loses  epsilon (sigma T^4 - G),  where the irradiation G is uniform on each face.
#include "radiosity.h"

#include <convecta/absolute_temperature.h>
#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>

namespace convecta {
namespace {

/// The view factors and their LU factors take 16 bytes for each pair of faces, on each rank.
constexpr std::size_t most_facets = 12000;

/// The walls of a meshed medium are seen from within, even where the temperature goes on beyond.
bool read_medium(BoundarySetup &setup) {
  const auto is_medium = setup.optional_regions(
      "Medium", "The regions that the radiation crosses. Without them, it leaves the mesh.");
  if (is_medium)
    setup.choose_faces([is_medium](const FaceSides &face) {
      return is_medium(face.own) && (face.by_default || !is_medium(*face.other));
    });
  return is_medium != nullptr;
}

/// A greater share of the rays that escapes is no round-off.
constexpr double least_leak = 1e-3;

/// The other rays can stand in for this share, which grazes a narrow gap.
constexpr double most_given_up = 0.02;

class Enclosure : public BoundaryCondition, public Inspector {
public:
  explicit Enclosure(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")), G(setup.use_nonlocal_operator(Radiosity::n_sent)),
        is_meshed(read_medium(setup)),
        material_epsilon(setup.property("Emissivity", "", "Of the surface.", between(0, 1))),
        epsilon(setup.coefficients("Emissivity", "",
                                   "By default the property of the material at the face.", 1, "",
                                   between(0, 1))),
        ambient(setup.coefficients("Ambient temperature", "K",
                                   "For an open enclosure: that of black surroundings.", 1, "",
                                   non_negative)),
        sigma(setup.number("Stefan-Boltzmann constant", "W/(m^2 K^4)", "In the units of the case.",
                           5.670374419e-8, positive)),
        geometry(setup.dimension() == 3    ? Geometry::spatial
                 : setup.is_axisymmetric() ? Geometry::axisymmetric
                                           : Geometry::planar),
        n_rays(setup.integer("Rays", "From each face at least, for the view factors.", 4096,
                             between(16, 1e8))),
        objection(setup.objection("Boundaries")), name(setup.name()) {
    for (unsigned d = 0; d < 3; ++d)
      mirrors[d] =
          setup.numbers(std::string("Mirror ") + "xyz"[d], "m",
                        "Where mirror planes cross this axis, beside those of symmetry.", 0, "");
    if (setup.shared<FiniteStrain>().is_in_case)
      setup.follow_bodies();
    setup.choose_faces([](const FaceSides &face) {
      return face.by_default && (face.is_named || !face.has_tag(plugin_tags::mirror));
    });
    setup.define(name + " irradiation", "W/m^2", "What falls on a face; 0 elsewhere.",
                 [this](const Point &at) { return at.answer(G).value_or(0); });
    setup.define(name + " flux", "W/m^2", "The net loss of a face by radiation; 0 elsewhere.",
                 [this](const Point &at) { return at.answer(G) ? loss(at) : 0; });
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    if (!ambient.empty())
      prescribed.typical(T, ambient[0](at));
  }

  void face(const Point &at, Residual &r) const override {
    r.value(T) += at.facet_stretch() * loss(at);
  }

  void send(const Point &at, std::vector<Real> &sent) const override {
    const Real own = emissivity(at);
    sent = {own * black(at.value(T)), 1 - own, ambient.empty() ? 0 : black(ambient[0](at))};
  }

  std::unique_ptr<NonlocalOperator> connect(const Surface &surface) const override {
    if (surface.facets.size() > most_facets)
      objection("An enclosure can have " + std::to_string(most_facets) + " faces, and this has " +
                std::to_string(surface.facets.size()) + ". Use larger cells along it.");
    const std::shared_ptr<const ViewFactors> view = view_factors(surface);
    if (view->given_up > most_given_up)
      objection(
          "Too many rays meet nothing within thousands of mirrors or periods. Mesh a wider part.");
    may_lose_rays &= view->escaped > least_leak;
    if (ambient.empty() && view->escaped > least_leak)
      objection(
          "These do not close: " + std::to_string(std::lround(std::ceil(100 * view->escaped))) +
          " % of the radiation escapes. Add boundaries, or give an Ambient temperature. If the "
          "radiation crosses the mesh, name those regions under Medium. If the mesh is a part of "
          "the whole, its cuts must be symmetry or periodic, flat, and have it all on one side.");
    return std::make_unique<Radiosity>(view);
  }

  std::string inspect(Solution &solution, Domain own) const override {
    if (std::string warning = unless_absolute(solution, own, T); !warning.empty() || !may_lose_rays)
      return warning;
    return "Rays pass through a symmetry or periodic boundary that is not flat, or that has the "
           "enclosure on both of its sides.";
  }

private:
  /// Continued below T = 0, so that -T is no second solution.
  Real black(const Real &temperature) const {
    return sigma * temperature * pow(abs(temperature), 3);
  }

  Real emissivity(const Point &at) const {
    return epsilon.empty() ? material_epsilon(at) : epsilon[0](at);
  }

  Real loss(const Point &at) const {
    return emissivity(at) * (black(at.value(T)) - at.answer(G).value_or(0));
  }

  std::vector<CuttingPlane> cutting_planes(const Surface &surface) const {
    const bool is_round = geometry == Geometry::axisymmetric;
    CuttingPlanes cuts(surface, is_round);
    may_lose_rays = cuts.has_other_cuts;
    for (unsigned d = 0; d < 3; ++d)
      for (const double level : mirrors[d])
        if ((d == 2 && geometry != Geometry::spatial) || (d == 0 && is_round) ||
            !cuts.add_mirror(d, level))
          objection(std::string("Mirror ") + "xyz"[d] +
                    " must be a plane that has all these faces on one side.");
    return cuts.planes;
  }

  /// Each step of a continuation builds the plugins anew, so the last result outlives them.
  std::shared_ptr<const ViewFactors> view_factors(const Surface &surface) const {
    static std::map<std::string,
                    std::pair<std::vector<Coordinates>, std::shared_ptr<const ViewFactors>>>
        known;
    std::vector<Coordinates> key = {
        Coordinates({1.0 * n_rays, is_meshed ? 1.0 : 0.0, ambient.empty() ? 1.0 : 0.0})};
    for (const Facet &facet : surface.facets)
      key.insert(key.end(), facet.points.begin(), facet.points.end());
    const std::vector<CuttingPlane> planes = cutting_planes(surface);
    for (const CuttingPlane &plane : planes)
      key.insert(key.end(),
                 {plane.normal, plane.level * plane.normal, plane.shift.value_or(Coordinates())});
    auto &[last_key, view] = known[name];
    if (std::exchange(last_key, key) != key)
      view = std::make_shared<ViewFactors>(surface, planes, geometry, is_meshed, n_rays,
                                           ambient.empty());
    return view;
  }

  Field<Scalar> T;
  Answer G;
  bool is_meshed;
  Property<Scalar> material_epsilon;
  std::vector<Coefficient<Scalar>> epsilon, ambient;
  double sigma;
  Geometry geometry;
  unsigned n_rays;
  std::function<void(const std::string &)> objection;
  std::string name;
  std::array<std::vector<double>, 3> mirrors;
  mutable bool may_lose_rays = false; ///< Known once the faces are connected.
};

CONVECTA_PLUGIN(Enclosure, "enclosure",
                "Radiation between grey diffuse surfaces. Temperatures must be absolute.");

} // namespace
} // namespace convecta
