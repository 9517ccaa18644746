#include "arnoldi.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/text.h>

#include <array>

#ifdef CONVECTA_WITH_ARPACK
#include <arpack/parpack.h>
#include <mpi.h>
#endif

namespace convecta::analyses {

#ifdef CONVECTA_WITH_ARPACK

namespace {

/// Its vectors are the unknowns of this rank, and one more entry, since ARPACK needs at least one.
class Arnoldi {
public:
  Arnoldi(std::size_t n_owned, unsigned n_wanted)
      : n(static_cast<int>(n_owned) + 1), n_wanted(static_cast<int>(n_wanted)),
        n_vectors(std::max(2 * this->n_wanted + 1, 30)),
        basis(static_cast<std::size_t>(n) * n_vectors) {}

  /// The largest eigenvalues, with their vectors.
  std::vector<Mode> solve(const Operator &apply, std::vector<double> start) {
    const MPI_Fint all = MPI_Comm_c2f(MPI_COMM_WORLD);
    const double tolerance = 1e-11;
    const int most_restarts = 100, n_work = 3 * n_vectors * (n_vectors + 2);
    std::array<int, 14> controls = {1, 0, most_restarts, 1, 0, 0, 1}, places = {};
    std::vector<double> vectors(3 * static_cast<std::size_t>(n)), work(n_work);
    start.resize(n);
    int request = 0, status = 1;
    for (;;) {
      pdnaupd_c(all, &request, "I", n, "LM", n_wanted, tolerance, start.data(), n_vectors,
                basis.data(), n, controls.data(), places.data(), vectors.data(), work.data(),
                n_work, &status);
      if (std::abs(request) != 1)
        break;
      const std::vector<double> image =
          apply(std::vector<double>(&vectors[places[0] - 1], &vectors[places[0] - 1] + n - 1));
      *std::copy(image.begin(), image.end(), &vectors[places[1] - 1]) = 0;
    }
    std::vector<int> chosen(n_vectors);
    std::vector<double> real(n_vectors), imaginary(n_vectors),
        more_work(3 * static_cast<std::size_t>(n_vectors));
    if (status >= 0 && controls[4] > 0)
      pdneupd_c(all, 1, "A", chosen.data(), real.data(), imaginary.data(), basis.data(), n, 0, 0,
                more_work.data(), "I", n, "LM", n_wanted, tolerance, start.data(), n_vectors,
                basis.data(), n, controls.data(), places.data(), vectors.data(), work.data(),
                n_work, &status);
    if (status < 0 || controls[4] == 0)
      throw RunError(formatted("ARPACK found no eigenvalue, with the status %d. Try another "
                               "Stability/Shift, or fewer Modes.",
                               status));

    std::vector<Mode> modes;
    for (int k = 0; k < controls[4]; ++k) {
      modes.push_back({{real[k], imaginary[k]}, column(k), {}});
      if (imaginary[k] != 0)
        modes.back().imaginary = column(++k);
    }
    return modes;
  }

private:
  std::vector<double> column(int k) const {
    const double *first = &basis[static_cast<std::size_t>(k) * n];
    return {first, first + n - 1};
  }

  int n, n_wanted, n_vectors;
  std::vector<double> basis;
};

} // namespace

std::vector<Mode> largest_modes(const Operator &apply, std::vector<double> start,
                                unsigned n_wanted) {
  Arnoldi method(start.size(), n_wanted);
  return method.solve(apply, std::move(start));
}

#else

std::vector<Mode> largest_modes(const Operator & /*apply*/, std::vector<double> /*start*/,
                                unsigned /*n_wanted*/) {
  throw RunError("This build lacks ARPACK.");
}

#endif

} // namespace convecta::analyses
