// The surfaces whose points lie at one distance from a core, which is a point, a line or a circle.
#include <convecta/advanced/curved_surface.h>

namespace convecta {
namespace {

Coordinates read_axis(Setup &setup) {
  setup.require(setup.dimension() == 3, "Model",
                "In two dimensions a curved boundary is a sphere, which is a circle there.");
  return setup.direction("Axis", "Its axis.");
}

std::optional<double> read_radius(Setup &setup) {
  return setup.optional_number("Radius", "m", "By default, that of the farthest vertex.", positive);
}

class RoundSurface : public CurvedSurface {
public:
  void fit(const std::vector<Coordinates> &vertices) final {
    for (const Coordinates &x : vertices)
      farthest = std::max(farthest, offset(x).norm());
  }

  Coordinates nearest_point(const Coordinates &x) const final {
    return x + (radius() / offset(x).norm() - 1) * offset(x);
  }

  double radius() const final { return given_radius.value_or(farthest); }

protected:
  std::optional<double> given_radius;

private:
  /// From the nearest point of the core.
  virtual Coordinates offset(const Coordinates &x) const = 0;

  double farthest = 0;
};

class Sphere : public RoundSurface {
public:
  explicit Sphere(Setup &setup) : centre(setup.coordinates("Center", "m", "Its centre.")) {
    given_radius = read_radius(setup);
  }

private:
  Coordinates offset(const Coordinates &x) const override { return x - centre; }

  Coordinates centre;
};

CONVECTA_PLUGIN(Sphere, "sphere", "A sphere, or in two dimensions a circle.");
CONVECTA_PLUGIN(Sphere, "circle", "Another name for the sphere.");

class Cylinder : public RoundSurface {
public:
  explicit Cylinder(Setup &setup)
      : centre(setup.coordinates("Center", "m", "A point on its axis.")), axis(read_axis(setup)) {
    given_radius = read_radius(setup);
  }

private:
  Coordinates offset(const Coordinates &x) const override {
    return x - centre - ((x - centre) * axis) * axis;
  }

  Coordinates centre, axis;
};

CONVECTA_PLUGIN(Cylinder, "cylinder", "A circular cylinder, in three dimensions.");

class Torus : public RoundSurface {
public:
  explicit Torus(Setup &setup)
      : centre(setup.coordinates("Center", "m", "Its centre.")), axis(read_axis(setup)),
        major_radius(setup.number("Major radius", "m", "That of the tube's centre line.", required,
                                  positive)) {
    given_radius = setup.number("Radius", "m", "That of the tube.", required, positive);
  }

private:
  Coordinates offset(const Coordinates &x) const override {
    const Coordinates from_centre = x - centre, across = from_centre - (from_centre * axis) * axis;
    return from_centre - major_radius / across.norm() * across;
  }

  Coordinates centre, axis;
  double major_radius;
};

CONVECTA_PLUGIN(Torus, "torus", "A tube that is bent to a ring, in three dimensions.");

} // namespace
} // namespace convecta
