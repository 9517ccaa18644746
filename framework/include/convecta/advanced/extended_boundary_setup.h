// What a BoundarySetup offers beyond a value or a flux on the boundary of one field.
#pragma once

#include <convecta/setup.h>

namespace convecta {

/// The two sides of a face, as one of a condition's targets meets it.
struct FaceSides {
  struct Side {
    template <class Kind> bool has(Field<Kind> field) const { return fields[field.index] != 0; }

    const std::vector<char> &fields;
    const std::vector<unsigned> &regions;
  };

  Side own;
  std::optional<Side> other; ///< None on the boundary of the mesh.

  /// Whether the condition would act here unasked, which it does where the target ends.
  bool by_default;

  bool is_named = true; ///< False if the condition's Boundaries are "all".
  /// Whether a condition that lists this face has the tag.
  std::function<bool(const std::string &tag)> has_tag = nullptr;
};

class ExtendedBoundarySetup : public Setup {
public:
  using Setup::Setup;

  // Where a condition acts

  /// Chooses among the faces of the condition's Boundaries. One between two regions is offered from
  /// both sides, and gets the terms twice if both are chosen. To a later call, the choice of an
  /// earlier one is the default.
  void choose_faces(std::function<bool(const FaceSides &)> is_chosen);

  /// The condition only adds terms. So it conflicts with no other, takes no faces from one, and
  /// does not count as the condition that a field may need.
  void act_beside_others();

  /// Whether a side lies in the regions of this entry. Null if the user lists none.
  std::function<bool(const FaceSides::Side &)> optional_regions(Text name, Text help);

  /// Makes every scalar field with this tag a target; see tags.h.
  std::vector<Field<Scalar>> target_tagged(Text tag);

  /// The same for every continuous vector field, but for fluxes and multipliers.
  std::vector<Field<Vector>> target_all_vectors();

  /// Attaches a tag to the condition's faces; see Point::has_tag. With no target, those are all of
  /// its Boundaries.
  void tag_faces(Text tag);

  /// Asks for calls to BoundaryCondition::free_edge where the faces meet others on which nothing
  /// holds this target. In 2D such an edge is a point.
  void use_free_edges(Field<Vector> field);

  // Constraints

  /// A Scalar or Vector unknown on this condition's faces, which enforces a constraint on one of
  /// its targets. It has that field's nodes, and is zero wherever that field is fixed.
  template <class Kind> Field<Kind> multiplier(Text name, Text unit, Field<Vector> of) {
    return {add_multiplier(name, unit, kind_of<Kind>, of.index)};
  }

  /// Declares that the terms on the faces set the values of the targets, as a penalty or Nitsche's
  /// method does. They are then no flux, and stay out of forces and heat flows.
  void impose_weakly();

  /// For a condition that stands for a duct beyond its faces. Where those meet a wall along which
  /// the field may slip, that wall's f0 for the field acts on the common edge, times the duct's
  /// length. That is a function of Point::boundary_area.
  void extend_walls(Field<Vector> field, std::function<double(double)> length);

  /// Joins the two boundaries of this condition, for all fields.
  void make_periodic();

  /// Ties the two boundaries of this condition, whose meshes need not match, by the mortar method.
  /// The entry names the fields, which become targets. By default they are all that are continuous
  /// or have terms between cells, but for multipliers.
  void tie_boundaries(Text name, Text help);

  /// If this condition lies between two regions, the continuous fields with this tag have nodes of
  /// their own in each region.
  void separate_tagged(Text tag);

  // Nonlocal terms

  /// The two boundaries of this condition, whose meshes need not match, are moved by a vector
  /// field and may come to touch. Each point of the first sees the point of the second that lies
  /// along its normal; see Point::opposite and BoundaryCondition::facing_terms.
  Facing face_each_other(Field<Vector> displacement);

  /// The facets of this condition's nonlocal operator follow the fields with Moves::body, whenever
  /// those have moved by a small share of a face.
  void follow_bodies();

  /// Each face sends that many numbers to this condition's NonlocalOperator, and gets one back.
  /// Such a condition acts beside all others, even those that fix its targets.
  Answer use_nonlocal_operator(unsigned n_sent);

  // Other names and special cases of the above, which stay valid

  Answer use_relay(unsigned n_sent) { return use_nonlocal_operator(n_sent); }
  void hold_by_terms() { impose_weakly(); }
  void seal() { tag_faces(plugin_tags::impermeable); }
  std::vector<Field<Scalar>> target_all_that_vanish_at_walls() {
    return target_tagged(plugin_tags::zero_at_walls);
  }

  /// Chooses the faces between two regions each of which has a target that the other lacks.
  void join_regions();

  /// If the user lists regions in this entry, a condition with a nonlocal operator acts on the
  /// faces that bound those, seen from within. Returns whether the user has.
  bool act_within(Text name, Text help);

protected:
  void add_target(unsigned field);

private:
  unsigned add_multiplier(Text name, Text unit, FieldKind kind, unsigned of);
};

} // namespace convecta
