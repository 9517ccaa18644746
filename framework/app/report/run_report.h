// The files with which a run closes: report.html, results.csv, and those of its analyses.
#pragma once

#include "app/report/pictures.h"
#include "app/runs/sensitivities.h"
#include "results/verdicts.h"

namespace convecta::internal {

/// What there is to tell beside the tables of the output folder.
struct Conclusion {
  std::string failure; ///< Empty if the run came to its end.
  std::vector<Verdict> verdicts = {};
  std::vector<Derivative> derivatives = {};
  std::vector<std::complex<double>> eigenvalues = {};
  Gallery fields = {}, mode = {};
};

/// For the first rank alone.
void write_report(const Case &problem, const Model &model, const OutputFolder &folder,
                  const Conclusion &conclusion, const Log &log);

} // namespace convecta::internal
