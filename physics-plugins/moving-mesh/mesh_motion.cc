// The displacement d of the mesh: given, or smoothed between its values on the boundaries.
//   harmonic:      div(k grad d) = 0
//   pseudo solid:  div(k (F - F^-T + log(det F) F^-T)) = 0,  with F = I + grad d.
// The second is a neo-Hookean solid, whose cells resist being flattened without limit.
#include <convecta/physics.h>

namespace convecta {
namespace {

Field<Vector> add_mesh_displacement(Setup &setup) {
  FieldOptions options;
  options.moves = Moves::mesh;
  options.at_boundaries = options.at_interfaces = Unlisted::zero;
  return setup.unknown<Vector>("mesh displacement", "m", options);
}

class GivenMotion : public Physics {
public:
  explicit GivenMotion(Setup &setup) {
    setup.give(add_mesh_displacement(setup), "Displacement", "m",
               "Of the point that was at x, y, z.");
    if (setup.flag("Moves solids", "Whether what does not flow goes along with the mesh.", true))
      setup.fix_material_to_mesh(setup.optional_field<Vector>("velocity"));
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}
};

CONVECTA_PLUGIN(GivenMotion, "given mesh motion", "Moves the mesh by a formula.");

class MeshSmoothing : public Physics {
public:
  explicit MeshSmoothing(Setup &setup)
      : d(add_mesh_displacement(setup)), dim(setup.dimension()),
        is_harmonic(setup.choice("Method", "The second is nonlinear, and bears more distortion.",
                                 {"harmonic", "pseudo solid"}) == "harmonic"),
        stiffening(setup.number("Stiffening", "",
                                "A cell's stiffness goes with its volume to minus this power.",
                                is_harmonic ? 0 : 1, between(0, 3))) {
    setup.define("Mesh stiffness", "", "The factor k in the equation of the mesh.",
                 [this](const Point &at) { return stiffness(at); });
  }

  void cell(const Point &at, Residual &r) const override {
    Tensor stress = at.gradient(d);
    if (!is_harmonic) {
      Tensor F(isotropic(1));
      for (unsigned i = 0; i < dim; ++i)
        F[i] += stress[i];
      // F - F^-T is written so that a small displacement does not drown in round-off.
      const Tensor H = stress, inverse = transpose(invert(F));
      const Real swelling = trace(H) + (trace(H) * trace(H) - trace(H * H)) / 2 + determinant(H);
      stress += inverse * transpose(H) + log1p(swelling) * inverse;
    }
    r.gradient(d) += stiffness(at) * stress;
  }

private:
  double stiffness(const Point &at) const { return std::pow(at.cell_size(), -stiffening * dim); }

  Field<Vector> d;
  unsigned dim;
  bool is_harmonic;
  double stiffening;
};

CONVECTA_PLUGIN(MeshSmoothing, "mesh smoothing",
                "Lets the mesh follow its boundaries. Those with no condition for it stay.");

} // namespace
} // namespace convecta
