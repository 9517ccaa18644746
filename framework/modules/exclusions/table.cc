// The one list of what cannot be combined.
#include <convecta/advanced/exclusions.h>

namespace convecta {
namespace {

std::vector<Exclusion> exclusive_features() {
  return {
      {"edge elements", "Adaptivity",
       "They have no rule for hanging edges. Grade the mesh, or raise the Degree."},
      {"edge elements", "moving mesh", "Keep the mesh motion to other Regions."},
      {"edge elements", "iterative solver", "No preconditioner knows the curl."},
      {"primal-mixed elements", "iterative solver", "No preconditioner knows their saddle point."},
      {"multiplier on faces", "sweep or pressure correction",
       "That is a free surface or a fluid solid interface, which needs the direct solver or the "
       "coupled multigrid."},
      {"primal-mixed elements", "finite strain",
       "They need a law of small strain that has an inverse, such as hooke."},
      {"native simplices", "Degree above 2",
       "Native cells have at most Degree 2. Let them be split."},
      {"native simplices", "Global refinements",
       "The File must be fine enough. Or let the cells be split."},
      {"native simplices", "Adaptivity", "Let the cells be split."},
      {"native simplices", "Curved boundaries",
       "The File may be of second order. Or let the cells be split."},
      {"native simplices", "reduced quadrature", "Let the cells be split."},
      {"pressure correction", "direct solver", "It needs the iterative Linear solver."},
      {"pressure correction", "trapezoid or theta scheme", "It needs BDF2 or backward Euler."},
      {"pressure correction", "discontinuous or no pressure", "It needs a continuous pressure."},
      {"tie", "field without nodes",
       "Edge elements, primal-mixed elements and the state at points cannot be tied."},
      {"tie or point constraint", "iterative solver", "It needs the direct Linear solver."},
      {"native simplices", "jump of a continuous field",
       "At an interface, choose a discontinuous Pressure, or let the cells be split."},
      {"Remeshing", "3D or steady case", "It is for a transient case in 2D or axisymmetry."},
      {"Remeshing", "periodic pair or tie", "The new mesh has no such joints."},
      {"Remeshing", "given motion or flow",
       "Their formulas take the first place of each point, which is kept only on boundaries."},
      {"point state", "steady case", "A state of the material needs a section Time."},
      {"element death", "steady case", "It needs a section Time."},
      {"element death", "native simplices, periodic pair or tie",
       "Cells die one by one, which would break up those."},
      {"Remeshing", "element death", "The new mesh would bring the dead cells back."},
      {"Remeshing", "term at a point", "Its place is one of the first mesh."},
      {"contact between bodies", "iterative solver", "It needs the direct Linear solver."},
      {"contact between bodies", "Goal", "It has no exact adjoint. Use another indicator."},
      {"contact", "primal-mixed elements", "Choose another Element for the solid."},
      {"plasticity or creep", "primal-mixed elements", "Choose another Element for the solid."},
      {"kinematic hardening", "finite strain or flow", "It needs a solid of small strain."},
      {"Goal", "Time", "A goal needs a steady case."},
      {"analysis", "Time", "It is for a steady case, with no section Time."},
      {"continuation with rows", "Time",
       "There a continuation can only lead to the Initial state = steady, and reports nothing on "
       "the way."},
      {"continuation method", "Adaptivity or Checkpointing",
       "Any Method but the natural one keeps its mesh, and has no checkpoints."},
      {"Sensitivities", "nonlocal condition",
       "A condition that acts from afar, such as an enclosure, a network tie or a contact between "
       "bodies, has no adjoint."},
      {"Keep bounds", "Sensitivities or arclength",
       "The diffusion that it adds has no derivative."},
      {"Keep bounds", "primal-mixed elements", "Their flux takes no added diffusion."},
      {"closed low mach flow", "penalty pressure",
       "It needs a continuous or a discontinuous Pressure."},
      {"compressible flow", "penalty pressure",
       "It needs a continuous or a discontinuous Pressure."},
      {"nodal magnetic elements", "normal flux density", "Give the magnetic field instead."},
      {"stream or heat function", "3D", "They exist only in plane and axisymmetric cases."},
      {"heat function", "heat flow past a periodic pair",
       "The function would have to differ between the two boundaries."},
      {"EVSS or EEME", "log conformation",
       "They and AVSS are written in the stress, and not in a logarithm."},
      {"EEME", "discontinuous stress", "EEME has the divergence of the stress, and so needs SUPG."},
      {"EEME", "any law but Maxwell",
       "EEME is for one upper convected Maxwell mode with constant parameters, and a constant "
       "solvent."},
      {"EEME", "time or forces", "EEME is for steady flow without inertia or body forces."},
      {"integral law", "EVSS, EEME or mixed viscous",
       "An integral law needs DEVSS-G, DAVSS or the mixed form."},
      {"EVSS or EEME", "varying polymer viscosity",
       "These and AVSS need a constant Viscosity of each mode. Use DEVSS-G."},
      {"plane stress", "displacement pressure",
       "Plane stress does not lock, and has no use for a pressure."},
      {"nodal magnetic elements", "permeability",
       "Nodal elements are wrong where the permeability jumps, so they take only that of the "
       "vacuum."},
      {"permanent magnet", "harmonic field", "A harmonic field has no direct part."},
      {"jump between regions", "second jump by the same model",
       "On a face that both have, their terms would count twice. Name one side of each joint."},
      {"self field", "3D", "In 3D, a magnetic field has all components."},
      {"self field", "nonlinear magnetic material",
       "Its flux density is no part of that which the material sees."},
      {"electric current", "harmonic conductor in 3D",
       "Both would be the electric potential. Give each its own Regions."},
  };
}

std::vector<Exclusion> exclusive_models() {
  std::vector<Exclusion> rows = {
      {"incompressible flow", "low mach flow",
       "Both give the velocity. Give each its own Regions."},
      {"incompressible flow", "given flow", "Both give the velocity. Give each its own Regions."},
      {"low mach flow", "given flow", "Both give the velocity. Give each its own Regions."},
      {"incompressible flow", "compressible flow",
       "Both give the velocity. Give each its own Regions."},
      {"low mach flow", "compressible flow", "Both give the velocity. Give each its own Regions."},
      {"compressible flow", "given flow", "Both give the velocity. Give each its own Regions."},
      {"elastoplasticity", "elasticity", "Both are the solid. Give each its own Regions."},
      {"elastoplasticity", "low mach flow",
       "It gives the change of volume itself, and needs an incompressible flow."},
      {"elastoplasticity", "compressible flow",
       "It gives the change of volume itself, and needs an incompressible flow."},
      {"elastoplasticity", "porous medium", "A solid does not flow through pores."},
      {"elastoplasticity", "viscous heating",
       "That would count the elastic work too. Use plastic heating."},
      {"element death", "periodic drive", "Cells that die would break up its periodic pair."},
      {"given flow", "periodic drive", "No force changes a velocity that is given."},
      {"elasticity", "mesh smoothing",
       "A solid carries its own mesh. Keep the mesh motion to the other Regions."},
      {"elasticity", "given mesh motion",
       "A solid carries its own mesh. Keep the mesh motion to the other Regions."},
      {"electrostatics", "electric current",
       "Both give the electric potential. Give each its own Regions."},
      {"piezoelectricity", "electric current",
       "A polarization is no current. It needs electrostatics."},
      {"electrostriction", "electric current",
       "A polarization is no current. It needs electrostatics."},
      {"mixing length", "spalart allmaras", "Both give the eddy viscosity."},
      {"mixing length", "k omega sst", "Both give the eddy viscosity."},
      {"spalart allmaras", "k omega sst", "Both give the eddy viscosity."},
  };
  for (const char *model :
       {"conductor",       "elasticity",       "electric current",  "electric force",
        "electrostatics",  "heat function",    "heat transfer",     "incompressible flow",
        "joule heating",   "k omega sst",      "lorentz force",     "low mach flow",
        "mesh smoothing",  "mixing length",    "phase change",      "porous medium",
        "self field",      "spalart allmaras", "stream function",   "thixotropy",
        "viscoelasticity", "viscous heating",  "compressible flow", "elastoplasticity",
        "plastic heating"})
    rows.push_back({model, model, "Its terms would count twice. Give each its own Regions."});
  rows.push_back({"outflow", "pressure", "The second is an outflow too."});
  for (const char *other : {"outflow", "pressure", "developed inflow", "symmetry", "free surface"})
    rows.push_back({"wall slip", other, "A face is either a wall or not."});
  for (const char *condition :
       {"outflow", "pressure", "free surface", "wetting", "developed inflow", "wall slip"})
    rows.push_back({condition, condition, "Its terms would count twice."});
  return rows;
}

class BuiltInExclusions : public ExclusionTable {
public:
  explicit BuiltInExclusions(Parameters & /*in*/) {}

  std::vector<Exclusion> rows() const override {
    std::vector<Exclusion> all = exclusive_features();
    for (const Exclusion &row : exclusive_models())
      all.push_back(row);
    return all;
  }
};

CONVECTA_PLUGIN(BuiltInExclusions, "built in", "Those of the program's own features and models.");

} // namespace
} // namespace convecta
