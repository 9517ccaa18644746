// The polymer stress of the fluid that enters through a boundary.
#include "viscoelasticity.h"

#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class InflowStress : public BoundaryCondition {
public:
  explicit InflowStress(BoundarySetup &setup) : models(setup.peers<Viscoelasticity>()) {
    const std::array<const char *, 6> names = {"xx", "yy", "zz", "xy", "xz", "yz"};
    for (unsigned i = 0; i < names.size(); ++i) {
      entries[i] =
          setup.coefficients(names[i], "Pa", "This component, for each mode; by default 0.", 0, "");
      if (i >= 4 && !entries[i].empty() && !setup.has_three_components())
        setup.reject(names[i], "This component needs three dimensions, or Swirl.");
    }
    if (models.all().empty())
      setup.reject("Model", "This needs the model \"viscoelasticity\" under Physics.");
    for (const Viscoelasticity *model : models.all()) {
      const PolymerFields &fields = model->fields;
      setup.target(fields.unknowns[0]);
      for (const Polymer *polymer : fields.laws.all)
        if (const auto *law = dynamic_cast<const PolymerLaw *>(polymer); law == nullptr)
          setup.reject("Model", "A stress does not tell the history that an integral law needs.");
        else if (!law->scalar_names.empty() && !is_zero())
          setup.reject("Model", "Only a stress of 0 tells the \"" + law->scalar_names[0] + "\".");
      for (unsigned i = 0; i < names.size(); ++i)
        if (!entries[i].empty() && entries[i].size() != fields.unknowns.size())
          setup.reject(names[i], "Give one value for each mode: " +
                                     std::to_string(fields.unknowns.size()) + ".");
    }
  }

  void face(const Point &at, Residual &r) const override {
    models.for_each(at, [&](const Viscoelasticity &model) {
      if (!model.fields.is_inflow(at))
        return;
      std::vector<SymmetricTensor> stresses(model.fields.unknowns.size());
      for (unsigned i = 0; i < entries.size(); ++i)
        for (std::size_t k = 0; k < entries[i].size(); ++k)
          entry(stresses[k], i) = entries[i][k](at);
      model.fields.add_inflow(at, model.fields.developed(at).with_stresses(at, stresses), r);
    });
  }

private:
  bool is_zero() const {
    return std::all_of(entries.begin(), entries.end(), [](const auto &list) {
      return std::all_of(list.begin(), list.end(), [](const auto &one) { return one.is_zero(); });
    });
  }

  Peers<Viscoelasticity> models;
  std::array<std::vector<Coefficient<Scalar>>, 6> entries;
};

CONVECTA_PLUGIN(InflowStress, "polymer stress",
                "The stress of the fluid that enters. Without this it is that of developed flow.");

} // namespace
} // namespace convecta
