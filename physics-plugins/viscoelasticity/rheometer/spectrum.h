// The Maxwell modes that meet the measurements of small strain best (after Baumgaertel and Winter
// 1989). Their moduli and their times are both free.
#pragma once

#include "fluid.h"

namespace convecta {

class Spectrum {
public:
  Spectrum(Setup &setup, const Fluid &fluid);

  /// Gives them to the material's Polymer, if the user has asked for that.
  void find(Specimen &specimen, const std::vector<Curve> &data,
            Experiment::DataReduction &reduction) const;

private:
  const Fluid &fluid;
  std::optional<unsigned> n_modes; ///< 0 for as many as the data call for.
  std::function<void(const std::string &)> object;
};

} // namespace convecta
