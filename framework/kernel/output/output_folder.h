// The folder that explains and reruns a case.
#pragma once

#include "output/checkpoint_timer.h"
#include "output/csv_file.h"
#include "output/folder_lock.h"
#include "output/frames.h"
#include "results/results.h"
#include "solvers/discrete_problem.h"

namespace convecta::internal {

struct OutputSettings {
  std::filesystem::path checkpoint() const { return folder / "checkpoint"; }

  std::filesystem::path folder;
  Origin origin;
  std::shared_ptr<const OutputFormat> format;
  bool with_fields = true;
  std::optional<std::string> continued_constant;
  std::optional<std::string> estimate_column;
  CheckpointSettings checkpoints;
  /// If set, it is shown each row.
  std::function<void(const DiscreteProblem &, const std::vector<Finding> &)> observer;
};

/// All members are collective.
class OutputFolder {
public:
  /// Throws for the bad input that only shows when results are computed. Writes nothing.
  static void validate(const OutputSettings &settings, const DiscreteProblem &discrete);

  /// Replaces the files of an earlier run, or takes them back to what a `resumed` checkpoint holds.
  OutputFolder(const OutputSettings &settings, const Section &parameters, const PluginSet &plugins,
               const Archive *resumed, Log &log);

  /// Takes the warnings whose topics start like this out of a checkpoint.
  static void drop_warnings(const std::string &topic, Archive &archive);

  /// What a row says besides the results.
  struct Moment {
    double time;
    double constant; ///< The continued one.
    bool with_fields;
    double estimate = 0;
    bool is_last = true;
  };

  void add(const DiscreteProblem &discrete, const Moment &moment, Effort effort);

  /// Writes the fields of the last row, unless it has them.
  void complete_last_row(const DiscreteProblem &discrete, double time);

  /// Gives the warnings of the plugins, as add() does.
  void warn_about(const DiscreteProblem &discrete, double time);

  /// Writes a checkpoint if one is due, and throws if a signal has asked the run to stop.
  void offer_checkpoint(const std::function<SavedState()> &state, bool is_last);
  void write_checkpoint_now(SavedState saved);

  /// The rows so far of statistics.csv, and of a result that is a table. On the first rank.
  std::vector<std::vector<double>> statistics() const { return tables.at("statistics.csv").rows(); }
  std::vector<std::vector<double>> table(const Result &result) const;

  /// Of the last row, one for each result.
  std::vector<double> last_values;
  Memories memories;

private:
  void restore(const Archive &archive, bool is_transient);

  OutputSettings settings;
  Log &log;
  std::optional<FolderLock> lock; ///< On the first rank.
  Frames frames;
  std::map<std::string, CsvFile> tables; ///< By file name.
  std::optional<CheckpointTimer> timer;
  unsigned step = 0, last_checkpoint = 0;
  double earlier_seconds = 0;
};

} // namespace convecta::internal
