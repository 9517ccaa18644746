// The place where the kernel meets the plugins of one zone.
#pragma once

#include "plugins/material_evaluator.h"

namespace convecta::internal {

/// One scalar component of a field that lives in the zone, and where plugins read and write it.
struct Slot {
  unsigned field, component;
  Real *value;
  Vector *gradient;
  Real *rate, *laplacian, *outside, *previous;
  Real *f0;
  Vector *f1;
};

/// Gives a variable another value while it lives.
template <class Value> class Override {
public:
  Override(Value &place, Value value)
      : place(place), before(std::exchange(place, std::move(value))) {}
  Override(const Override &) = delete;
  Override &operator=(const Override &) = delete;
  ~Override() { place = before; }

private:
  Value &place;
  Value before;
};

/// By field and cell, a factor on MaximumPrinciple::conductivity.
using AddedDiffusion = std::map<unsigned, std::vector<double>>;

struct PointScratch {
  PointScratch(const PluginSet &plugins, const LabelSet &labels);

  RegionModel zone;
  PointData data;
  MaterialEvaluator material;
  Residual residual;
  std::vector<Slot> slots;

  /// The field that moves the mesh, if it lives here.
  std::optional<Field<Vector>> motion;
  bool carries_material = false; ///< See Setup::fix_material_to_mesh.

  /// The others that live here.
  std::vector<Field<Vector>> vector_fields, edge_fields;
  std::vector<Field<SymmetricTensor>> symmetric_fields;
  std::vector<Field<Tensor>> tensor_fields;

  template <class Visit> void for_each_tensor(const Visit &visit) const {
    for (const auto field : symmetric_fields)
      visit(field);
    for (const auto field : tensor_fields)
      visit(field);
  }

  /// Zeroes the residual, as far as the kernel reads it.
  void clear_terms();

  /// Adds the terms of all physics plugins, up to their stabilization.
  void add_physics(const Point &at, Residual &terms);
  void add_stabilization(const Point &at, unsigned cell, const AddedDiffusion &added);

  /// Whether a plugin is within Physics::cell.
  bool is_in_cell_terms = false;
  /// Within Physics::dependent_terms, the sums so far.
  const Residual *sums = nullptr;

  std::vector<double> damping; ///< See System::set_damping.

  std::vector<const Physics *> dependents;
  std::map<unsigned, const std::function<Vector(const Point &)> *> upwinded; ///< By field.
};

/// A PointScratch for each zone of a mesh. Collective.
class PointScratches {
public:
  PointScratches(const PluginSet &plugins, const std::vector<LabelSet> &zones);

  PointScratch &operator[](unsigned zone) const { return *scratches[zone]; }
  unsigned size() const { return scratches.size(); }

  /// Sets a member of the PointData of all zones.
  template <class Member> void set(Member PointData::*member, const Member &value) const {
    for (const auto &scratch : scratches)
      scratch->data.*member = value;
  }

  /// Makes all fields read as NaN, for what is evaluated before they are known.
  void hide_fields() const;

  /// Whether a plugin has used Point::past_weight on any rank. Collective.
  bool have_read_past() const;

  /// Takes what a property last had to complain about on any rank; empty if nothing. Collective.
  std::string take_complaint() const;

  /// What keeps the bounds of the present solution.
  mutable AddedDiffusion added_diffusion;

  /// For each cell, or empty; see Point::is_dying.
  mutable std::vector<char> dying_cells;

private:
  std::vector<std::unique_ptr<PointScratch>> scratches;
};

} // namespace convecta::internal
