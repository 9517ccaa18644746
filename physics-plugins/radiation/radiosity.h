// The irradiation G of each facet, from its emission E and its reflectivity r:
//   G = F (E + r G) + F_out E_out.
#pragma once

#include "view_factors.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace convecta {

/// Each facet sends E, r and E_out.
class Radiosity : public NonlocalOperator {
public:
  static constexpr unsigned n_sent = 3;

  explicit Radiosity(std::shared_ptr<const ViewFactors> view)
      : view(std::move(view)), n(this->view->to_surroundings.size()) {}

  std::vector<double> answer(const std::vector<double> &sent) override;
  std::vector<double> derivative(const std::vector<double> &change) const override;

private:
  std::vector<double> seen(const std::vector<double> &leaving) const;

  /// G for what leaves the facets before any reflection, and for the E_out in a list of what is
  /// sent.
  std::vector<double> solve(const std::vector<double> &first,
                            const std::vector<double> &sent) const;

  std::shared_ptr<const ViewFactors> view;
  std::size_t n;
  std::vector<double> reflectivities, factorized_for, irradiation;
  dealii::LAPACKFullMatrix<double> factors;
};

} // namespace convecta
