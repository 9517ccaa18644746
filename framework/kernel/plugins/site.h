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

struct Site {
  Site(const Model &model, const LabelSet &labels);

  Zone zone;
  PointData data;
  MaterialEvaluator material;
  Residual residual;
  std::vector<Slot> slots;

  /// The field that moves the mesh, if it lives here.
  std::optional<Field<Vector>> motion;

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
};

/// A Site for each zone of a mesh. Collective.
class Sites {
public:
  Sites(const Model &model, const std::vector<LabelSet> &zones);

  Site &operator[](unsigned zone) const { return *sites[zone]; }
  unsigned size() const { return sites.size(); }

  /// Sets a member of the PointData of all sites.
  template <class Member> void set(Member PointData::*member, const Member &value) const {
    for (const auto &site : sites)
      site->data.*member = value;
  }

  /// Makes all fields read as NaN, for what is evaluated before they are known.
  void hide_fields() const;

  /// Takes what a property last had to complain about on any rank; empty if nothing. Collective.
  std::string take_complaint() const;

private:
  std::vector<std::unique_ptr<Site>> sites;
};

} // namespace convecta::internal
