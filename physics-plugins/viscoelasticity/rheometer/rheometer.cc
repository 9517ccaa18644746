// The material functions of a fluid, with no mesh, and their fit to measurements.
#include "../viscoelasticity.h"
#include "master_curve.h"
#include "measured_tests.h"
#include "programme.h"
#include "spectrum.h"

namespace convecta {
namespace {

class Rheometer : public Experiment {
public:
  explicit Rheometer(Setup &setup)
      : fluid(setup), programme(setup), master_curve(setup), spectrum(setup, fluid) {}

  std::vector<Curve> run(Specimen &specimen) const override {
    fluid.set_conditions(specimen);
    return programme.run(fluid, specimen);
  }

  bool uses_physics() const override { return true; }

  bool stands_in_for(const Plugin &physics) const override {
    return dynamic_cast<const Viscoelasticity *>(&physics) != nullptr;
  }

  std::vector<Curve> repeatable() const override { return measured_tests::forms(); }

  Curve repeat_rows(Specimen &specimen, Curve curve) const override {
    return measured_tests::repeat(fluid, specimen, std::move(curve));
  }

  std::map<std::string, std::vector<std::string>> other_headings() const override {
    return measured_tests::other_headings();
  }

  std::vector<Curve> recognize_curves(const std::vector<MeasuredBlock> &blocks,
                                      const std::string &test) const override {
    return measured_tests::recognize(blocks, test);
  }

  DataReduction reduce_data(Specimen &specimen, std::vector<Curve> &data) const override {
    DataReduction reduction;
    master_curve.shift(data, reduction);
    spectrum.find(specimen, data, reduction);
    return reduction;
  }

private:
  Fluid fluid;
  Programme programme;
  MasterCurve master_curve;
  Spectrum spectrum;
};

CONVECTA_PLUGIN(
    Rheometer, "rheometer",
    "A material's curves in steady and transient shear and extension, and in oscillation.");

} // namespace
} // namespace convecta
