#include "app/commands/sweep/sweep_command.h"

#include "app/case.h"
#include "app/commands/sweep/fingerprint.h"
#include "app/commands/sweep/jobs.h"
#include "app/commands/sweep/slurm_script.h"
#include "app/commands/sweep/summary.h"
#include "app/commands/sweep/turn.h"
#include "app/program.h"
#include "output/folder_lock.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <list>
#include <map>
#include <set>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// In an installation, or else in a build folder.
fs::path own_program() {
  const fs::path root = (library_folder() / "..").lexically_normal();
  return fs::exists(root / "bin/convecta") ? root / "bin/convecta" : root / "convecta";
}

class Sweep {
public:
  Sweep(const CommandLine &command_line, Log &log)
      : command_line(command_line), options(command_line.sweep), variations(options), log(log) {
    if (options.only > variations.rows.size())
      throw InputError(formatted("--only needs a row from 1 to %zu.", variations.rows.size()));
    fingerprint = fingerprint_of_input(command_line);
    read_first_sound_case();
    std::error_code missing;
    if (options.rows_file && fs::equivalent(*options.rows_file, folder / "sweep.csv", missing))
      throw InputError(
          "The sweep's table would replace the file of --rows. Give another --output.");
    std::map<std::vector<std::string>, unsigned> visits;
    for (std::size_t row = 0; row < variations.rows.size(); ++row)
      records.emplace_back(folder, variations.assignments(row),
                           options.is_chained ? ++visits[variations.rows[row]] : 1);
  }

  void write_slurm_script(const std::string &path) const {
    if (read_file(path).value_or(slurm_script_opening).rfind(slurm_script_opening, 0) != 0)
      throw InputError(in_quotes(path) + " is not the script of a sweep. Give --slurm a new file.");
    write_text_file(path, [&](std::ostream &out) {
      out << slurm_script(command_line, own_program(), folder, records.size());
    });
    log.line(formatted("Wrote a job array of %zu runs. Submit it with: sbatch ", records.size()) +
             path);
  }

  bool run() {
    make_folder(folder);
    std::optional<FolderLock> lock;
    std::optional<Turn> turn_at_the_row;
    if (options.only) {
      make_folder(records[*options.only - 1].folder);
      turn_at_the_row.emplace(records[*options.only - 1].folder);
    } else {
      lock.emplace(folder, Origin{"--output", 0, ""});
    }
    list_what_is_left();
    Jobs jobs;
    write_summary(false);
    while (true) {
      start_what_is_ready(jobs);
      if (jobs.size() == 0)
        break;
      take(jobs.wait_for_one());
    }
    write_summary(true);
    return conclude();
  }

private:
  /// If no row makes a sound case, the fault is the sweep's, and nothing is written. This also
  /// compiles the plugins once for all runs.
  void read_first_sound_case() {
    std::optional<InputError> first_error;
    for (std::size_t row = 0; row < variations.rows.size(); ++row)
      try {
        CommandLine one = command_line;
        for (const std::string &assignment : variations.assignments(row))
          one.overrides.push_back(assignment);
        Case problem(one);
        folder = problem.output.folder;
        if (!command_line.output)
          folder = (folder / "").parent_path().string() + "-sweep";
        has_checkpoints = problem.parameters.enter("Checkpointing").is_given;
        continuation = problem.solver ? problem.solver->continuation : std::nullopt;
        if (options.is_chained && continuation && continuation->method)
          throw InputError("--chain needs checkpoints, which this Method of continuation lacks.");
        return;
      } catch (const InputError &error) {
        first_error = first_error.value_or(error);
      }
    throw InputError(first_error.value());
  }

  /// Rows with the same values share one run. A run that has failed is tried again.
  void list_what_is_left() {
    std::set<fs::path> folders;
    for (std::size_t row = 0; row < records.size(); ++row) {
      load(row);
      if (options.only.value_or(row + 1) != row + 1 || !folders.insert(records[row].folder).second)
        continue;
      if (!records[row].has_solution()) {
        waiting.push_back(row);
        unfinished.insert(records[row].folder);
      }
    }
    n_runs = folders.size();
    n_ended = n_runs - waiting.size();
    log.line(formatted("A sweep of %zu run%s in ", n_runs, n_runs == 1 ? "" : "s") +
             folder.string() + (n_ended > 0 ? formatted(", of which %zu are done", n_ended) : ""));
  }

  /// The nearest row up the chain that has a solution, or may yet get one.
  std::optional<std::size_t> source_of(std::size_t row) const {
    std::optional<std::size_t> source =
        options.is_chained ? variations.neighbour(row) : std::nullopt;
    while (source && !records[*source].has_solution() &&
           unfinished.count(records[*source].folder) == 0)
      source = variations.neighbour(*source);
    return source;
  }

  /// In a chain, the way to a row decides on its branch. So that is a part of its input.
  void load(std::size_t row) {
    const std::optional<std::size_t> source = source_of(row);
    records[row].set_input(fingerprint + (source ? records[*source].fingerprint : ""));
  }

  /// Each run reads the files anew, so an edit would mix two cases in one table.
  bool input_holds(std::size_t row) {
    has_input_changed =
        has_input_changed || fingerprint_of_input(command_line) != fingerprint ||
        fingerprint_of_values(variations.assignments(row)) != records[row].values_fingerprint;
    return !has_input_changed;
  }

  void start_what_is_ready(Jobs &jobs) {
    for (auto row = waiting.begin(); row != waiting.end() && !Jobs::are_interrupted() &&
                                     jobs.size() < options.jobs.value_or(1);) {
      const std::optional<std::size_t> source = source_of(*row);
      if (source && !records[*source].has_solution()) {
        ++row;
        continue;
      }
      if (!input_holds(*row))
        return;
      // A row that had started from a stand-in is done if its neighbour has failed again.
      load(*row);
      if (records[*row].has_solution()) {
        announce_end(*row);
      } else {
        jobs.start(*row, command_for_row(*row, source, records[*row].begin()), options.ranks > 1,
                   records[*row].terminal_file());
        log.line("  started  " + joined(variations.assignments(*row)));
      }
      row = waiting.erase(row);
    }
  }

  std::vector<std::string> command_for_row(std::size_t row, std::optional<std::size_t> source,
                                           bool resumes) const {
    std::vector<std::string> words;
    // Each launcher would bind its ranks to the same first cores.
    if (options.ranks > 1)
      words = {"mpirun", "--bind-to", "none", "-np", std::to_string(options.ranks)};
    const fs::path file = command_line.file.value_or("");
    words.insert(words.end(), {own_program(), file.has_parent_path() ? file : "." / file,
                               "--output=" + records[row].folder.string()});
    for (const std::string &flag : command_line.flags_of_a_run())
      words.push_back(flag);
    for (const std::string &assignment : variations.assignments(row))
      words.push_back("--set=" + assignment);
    if (options.is_chained && !has_checkpoints)
      words.emplace_back("--set=Checkpointing/Steps between checkpoints=0");
    if (resumes)
      words.emplace_back("--set=Resume computation=auto");
    else if (source)
      words.push_back("--set=Start from=" + fs::absolute(records[*source].folder).string());
    // A continuation goes on from the neighbour too. From its own Start it would lose the branch.
    if (const std::optional<std::string> start =
            source && continuation ? records[*source].last_value(continuation->constant)
                                   : std::nullopt)
      words.insert(words.end(), {"--set=Solver/Continuation/Start=" + *start,
                                 "--set=Solver/Continuation/Report at="});
    return words;
  }

  void take(const Jobs::Ending &ending) {
    if (!input_holds(ending.id)) {
      records[ending.id].forget();
    } else if (!Jobs::are_interrupted() || ending.status == 0) {
      records[ending.id].finish(ending.status);
      announce_end(ending.id);
    }
  }

  void announce_end(std::size_t row) {
    const RunRecord &record = records[row];
    unfinished.erase(record.folder);
    for (RunRecord &twin : records)
      if (&twin != &record && twin.folder == record.folder)
        twin.load();
    write_summary(false);

    constexpr std::size_t most_results_shown = 3;
    std::string line = formatted("%4zu of %zu  %.0f s  ", ++n_ended, n_runs, log.seconds()) +
                       joined(variations.assignments(row)) + ":";
    for (std::size_t k = 0; k < std::min(record.results.size(), most_results_shown); ++k)
      line += "  " + record.results[k].first + " " +
              formatted("%.7g", plain_number(record.results[k].second).value_or(NAN));
    log.line(line + (record.has_solution() ? "" : "  FAILED.") +
             (record.message.empty() ? "" : "  " + record.message));
  }

  /// The tasks of a job array take turns, and each reads what the others have done.
  void write_summary(bool with_report) {
    std::optional<Turn> turn;
    if (options.only)
      turn.emplace(folder);
    for (std::size_t row = 0; options.only && row < records.size(); ++row)
      records[row].load();
    const SweepSummary summary(variations, records, options.is_chained);
    summary.write_table(folder);
    if (with_report)
      summary.write_report(
          "Sweep of " + fs::path(command_line.file.value_or("")).filename().string(), folder);
  }

  bool conclude() {
    std::size_t n_failed = 0, n_missed = 0, n_warned = 0;
    for (std::size_t row = 0; row < records.size(); ++row)
      if (const RunRecord &record = records[row]; options.only.value_or(row + 1) == row + 1) {
        n_failed += record.status && !record.has_solution() ? 1 : 0;
        n_missed += record.status == check_missed ? 1 : 0;
        n_warned += record.n_warnings > 0 ? 1 : 0;
      }
    log.line("\nThe output is in " + folder.string() + ". Start with report.html or sweep.csv.");
    if (n_warned > 0)
      log.warn("sweep", formatted("%zu of the runs gave a warning.", n_warned));
    if (n_missed > 0)
      log.line(formatted("%zu of the runs missed a check.", n_missed) +
               (command_line.with_checks
                    ? " If the case expects what holds only for its own values, give --no-checks."
                    : ""));
    if (has_input_changed)
      throw RunError("The case or one of its files has changed during the sweep. Put it back to go "
                     "on from here, or else all runs are repeated.");
    if (n_ended < n_runs)
      throw RunError("The sweep was stopped. The same command goes on from here.");
    if (n_failed > 0)
      throw RunError(formatted("%zu of the runs failed. Their rows say why.", n_failed));
    return n_missed == 0;
  }

  const CommandLine &command_line;
  const CommandLine::Sweep &options;
  const Variations variations;
  Log &log;
  fs::path folder;
  std::string fingerprint;
  std::optional<ContinuationSettings> continuation;
  bool has_checkpoints = false, has_input_changed = false;
  std::vector<RunRecord> records; ///< One for each row.
  std::list<std::size_t> waiting;
  std::set<fs::path> unfinished; ///< The folders of the runs that wait or run.
  std::size_t n_runs = 0, n_ended = 0;
};

} // namespace

bool run_sweep(const CommandLine &command_line, Log &log) {
  if (ranks::count() > 1)
    throw InputError("A sweep starts its own ranks. Leave out mpirun, and give --ranks.");
  Sweep sweep(command_line, log);
  if (!command_line.sweep.slurm_file)
    return sweep.run();
  sweep.write_slurm_script(*command_line.sweep.slurm_file);
  return true;
}

} // namespace convecta::internal
