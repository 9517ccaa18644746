// How an unknown is discretized, where the default of a continuous field does not do.
#pragma once

namespace convecta {

/// The polynomials of degree p of which a field consists.
enum class Element {
  continuous,
  discontinuous, ///< The same, with no continuity between cells.
  total_degree,  ///< Discontinuous, and with only the terms of total degree up to p.

  /// Nedelec's, for a vector in 3D whose tangential part is continuous. Only the antisymmetric part
  /// of its gradient has a meaning, and a condition fixes only its tangential part.
  edge,
};

/// What holds on a face for which the user gives no condition.
enum class Unlisted { natural, zero, refused };

/// What a continuous vector displaces.
enum class Moves {
  nothing,

  /// All other fields, and all places, normals and integrals, then refer to the moved mesh. This
  /// field's own gradient, rate and equation refer to the mesh as it was given, and are plane even
  /// in an axisymmetric case.
  mesh,

  body, ///< Its mesh stays. Beside a moving mesh, the output applies the displacement.
};

/// What sets the level of a field where its equations leave that open.
enum class Gauge {
  none, ///< It is an error.
  zero_mean,
  zero_at_corner, ///< At the leftmost, lowest node.

  /// A zero mean whatever the equations say. What their sum lacks is spread over them.
  forced_zero_mean,

  /// The leftmost, lowest node is held at zero, in each connected part that does not touch the
  /// axis. That is for an axisymmetric equation which leaves a multiple of a power of the radius
  /// open.
  zero_off_axis,

  /// For a continuous vector: it has no part in the translations and rotations that nothing
  /// resists. A load that drives one of them is an error.
  no_rigid_motion,
};

/// How a new unknown is discretized, and what the kernel may assume about it.
struct FieldOptions {
  Element element = Element::continuous;
  /// Added to the case's Degree: -1 for the pressure of a Taylor-Hood pair.
  int degree_offset = 0;
  /// For a continuous field: only the inside of a cell has that degree, and its faces one less.
  bool is_enriched = false;
  /// Where the field's cells end with no condition: on the boundary of the mesh, and inside it.
  Unlisted at_boundaries = Unlisted::natural, at_interfaces = Unlisted::natural;

  Moves moves = Moves::nothing;
  Gauge gauge = Gauge::none;

  /// Whether a transient case needs its initial value and controls its error.
  bool evolves = true;
  /// Its equation is solved first, with all other fields held at their initial values. That suits a
  /// field which follows from others, or from the mesh. All terms must be finite before that too.
  bool is_prepared = false;
  /// Short for attaching plugin_tags::zero_at_walls.
  bool vanishes_at_walls = false;
  /// Whether it enforces a constraint, so that its size is that of the forces it balances.
  bool is_multiplier = false;
  /// A tensor whose zz entry vanishes in a planar case.
  bool stays_in_plane = false;
  /// Whether the VTU files hold it.
  bool is_shown = true;
  /// The name of a property, as a literal. A continuous field then has nodes of its own on each
  /// side of a face at which one material's value of it gives way to another's. Native simplices
  /// ignore this.
  const char *jumps_with = nullptr;
  /// A scalar that evolves, and yet needs no initial value, since it is zero at rest.
  bool starts_at_zero = false;
  /// For a field of Element::total_degree whose equations can be solved cell by cell. The direct
  /// solver then eliminates it before it factorizes.
  bool is_condensed = false;
};

} // namespace convecta
