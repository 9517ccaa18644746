// The eigenvalues of greatest size of an operator, by ARPACK's Arnoldi method.
#pragma once

#include <complex>
#include <functional>
#include <vector>

namespace convecta::analyses {

#ifdef CONVECTA_WITH_ARPACK
constexpr bool has_arpack = true;
#else
constexpr bool has_arpack = false;
#endif

/// Of a complex pair, only one counts.
struct Mode {
  double frequency() const { return eigenvalue.imag() / (2 * M_PI); }

  std::complex<double> eigenvalue;
  std::vector<double> real, imaginary; ///< The second is empty for a real eigenvalue.
};

using Operator = std::function<std::vector<double>(const std::vector<double> &)>;

/// The vectors hold the unknowns that this rank owns. Collective.
std::vector<Mode> largest_modes(const Operator &apply, std::vector<double> start,
                                unsigned n_wanted);

} // namespace convecta::analyses
