// The files with which a run closes: report.html and results.csv.
#pragma once

#include "app/case.h"
#include "app/report/chapter.h"
#include "results/verdicts.h"

namespace convecta::internal {

/// What there is to tell beside the tables of the output folder.
struct Conclusion {
  std::string failure; ///< Empty if the run came to its end.
  std::vector<Verdict> verdicts = {};
  std::vector<Chapter> chapters = {};
  Gallery fields = {};
};

/// For the first rank alone.
void write_report(const Case &problem, const PluginSet &plugins, const OutputFolder &folder,
                  const Conclusion &conclusion, const Log &log);

} // namespace convecta::internal
