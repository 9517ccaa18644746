// A polymer's response to a velocity gradient that is the same everywhere.
#pragma once

#include "local_equations.h"

#include <complex>

namespace convecta {

/// The stresses at rising times after the gradient L sets in on a fluid at rest. NaN from where the
/// integration fails.
std::vector<SymmetricTensor> start_up_stresses(const Kinetics &kinetics, const Point &at,
                                               const Tensor &L, const std::vector<double> &times);

/// The shear stress per shear strain in small oscillations, at an angular frequency.
std::complex<double> complex_modulus(const Kinetics &kinetics, const Point &at, double omega);

} // namespace convecta
