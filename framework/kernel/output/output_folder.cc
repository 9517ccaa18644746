#include "output/output_folder.h"

#include "output/checkpoint_file.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <unistd.h>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

const std::string warning_key = "warning/";

std::vector<std::string> fixed_columns(const OutputSettings &settings) {
  std::vector<std::string> columns = {
      "step",        "time", "cells", "unknowns", "nonlinear_iterations", "linear_iterations",
      "wall_seconds"};
  if (settings.continued_constant)
    columns.push_back(*settings.continued_constant);
  return columns;
}

bool is_table(const Result &result) { return !result.requests.table_columns.empty(); }

std::string file_name(const Result &result) { return identifier(result.name) + ".csv"; }

/// What each table starts with, by file name.
std::map<std::string, std::string> first_texts(const OutputSettings &settings,
                                               const PluginSet &plugins, const Archive *resumed) {
  std::map<std::string, std::string> texts;
  std::vector<std::string> columns = fixed_columns(settings);
  for (const Result &result : plugins.results)
    if (is_table(result))
      texts[file_name(result)] = "step," + CsvFile::header(result.requests.table_columns);
    else
      columns.push_back(result.name);
  if (settings.estimate_column)
    columns.push_back(*settings.estimate_column);
  texts["statistics.csv"] = CsvFile::header(columns);
  if (resumed == nullptr)
    return texts;

  for (auto &[name, text] : texts) {
    const auto earlier = resumed->texts.find("table/" + name);
    if (earlier == resumed->texts.end() || earlier->second.rfind(text, 0) != 0 ||
        resumed->numbers.at("output/last values").size() != plugins.results.size())
      throw InputError(
          settings.origin,
          "The checkpoint has other results for " + in_quotes(name) +
              " than this case. To change them, use Start from in another output folder.");
    text = earlier->second;
  }
  return texts;
}

} // namespace

void OutputFolder::validate(const OutputSettings &settings, const DiscreteProblem &discrete) {
  const System &system = *discrete.system;
  const std::vector<std::string> fixed = fixed_columns(settings);
  std::set<std::string> columns(fixed.begin(), fixed.end()),
      files = {"statistics.csv", "results.csv", "sensitivities.csv"};
  if (settings.estimate_column)
    columns.insert(*settings.estimate_column);
  for (const Result &result : system.plugins->results)
    if (is_table(result)
            ? !files.insert(folded(file_name(result))).second || result.name.size() > 200
            : !columns.insert(result.name).second)
      throw InputError(result.requests.origin, std::string("This name is not free for a ") +
                                                   (is_table(result) ? "file" : "column") +
                                                   " of the output. Choose another.");
  Memories memories;
  postprocess(system, discrete.x, system.plugins->start_time.value_or(0), memories);
  Frames::validate(system, discrete.x);
}

OutputFolder::OutputFolder(const OutputSettings &settings, const Section &parameters,
                           const PluginSet &plugins, const Archive *resumed, Log &log)
    : settings(settings), log(log), frames(settings.format, settings.folder) {
  const fs::path &folder = settings.folder;
  const std::map<std::string, std::string> texts = first_texts(settings, plugins, resumed);
  ranks::on_first([&] {
    make_folder(folder, settings.origin);
    lock.emplace(folder, settings.origin);
    if (resumed == nullptr)
      set_checkpoints_aside(settings.checkpoint());
    std::error_code error;
    // The user's own input stays as it is.
    if (!fs::equivalent(folder / "parameters.prm", parameters.origin.file, error))
      write_text_file(folder / "parameters.prm", [&](std::ostream &out) { parameters.write(out); });
  });
  log.copy_to(folder / "log.txt", resumed != nullptr);
  frames.start(resumed != nullptr ? resumed->numbers.at("output/frames") : std::vector<double>());
  for (const auto &[name, text] : texts)
    tables.try_emplace(name, folder / name, text);
  if (resumed != nullptr)
    restore(*resumed, plugins.start_time.has_value());
  // A single solve has no step at which it could answer a signal.
  if (plugins.start_time || plugins.is_adaptive || settings.checkpoints.is_given)
    timer.emplace(settings.checkpoints, log.seconds());
}

std::vector<std::vector<double>> OutputFolder::table(const Result &result) const {
  return tables.at(file_name(result)).rows();
}

/// The warnings about earlier steps still hold. A steady solution is judged anew.
void OutputFolder::restore(const Archive &archive, bool is_transient) {
  step = static_cast<unsigned>(archive.number("output/rows"));
  last_checkpoint = step;
  earlier_seconds = archive.number("output/seconds");
  last_values = archive.numbers.at("output/last values");
  const std::string prefix = "memory/";
  for (const auto &[name, numbers] : archive.numbers)
    if (name.rfind(prefix, 0) == 0) {
      const std::string own = name.substr(prefix.size());
      memories[own] = is_local_memory(own) && !ranks::is_first() ? std::vector<double>() : numbers;
    }
  for (const auto &[name, text] : archive.texts)
    if (is_transient && name.rfind(warning_key, 0) == 0)
      log.warn(name.substr(warning_key.size()), text);
}

void OutputFolder::drop_warnings(const std::string &topic, Archive &archive) {
  for (auto text = archive.texts.begin(); text != archive.texts.end();)
    text = text->first.rfind(warning_key + topic, 0) == 0 ? archive.texts.erase(text)
                                                          : std::next(text);
}

void OutputFolder::warn_about(const DiscreteProblem &discrete, double time) {
  for (const auto &[path, warning] : inspect(*discrete.system, discrete.x, time))
    log.warn(path, std::string(path).append(": ").append(warning));
}

void OutputFolder::add(const DiscreteProblem &discrete, const Moment &moment, Effort effort) {
  const System &system = *discrete.system;
  std::optional<Log::Stopwatch> stopwatch(std::in_place, log, "postprocessing");
  const bool has_fields = settings.with_fields && moment.with_fields;
  const Solution::ReportedRow reported = {
      settings.folder,
      step,
      moment.time,
      has_fields,
      moment.is_last,
      [&](const std::string &topic, const std::string &text) { log.warn(topic, text); }};
  std::vector<Finding> findings = postprocess(system, discrete.x, moment.time, memories, &reported);
  if (moment.time != system.plugins->start_time)
    warn_about(discrete, moment.time);
  if (settings.observer)
    settings.observer(discrete, findings);
  stopwatch.emplace(log, "output");

  std::vector<double> row = {1.0 * step,
                             moment.time,
                             static_cast<double>(system.discretization.mesh.n_global_cells),
                             static_cast<double>(system.discretization.layout().n_global),
                             1.0 * effort.nonlinear_iterations,
                             1.0 * effort.linear_iterations,
                             earlier_seconds + log.seconds()};
  if (settings.continued_constant)
    row.push_back(moment.constant);
  last_values.clear();
  for (const Result &result : system.plugins->results) {
    Finding &finding = findings[last_values.size()];
    last_values.push_back(finding.value);
    for (std::vector<double> &line : finding.table)
      line.insert(line.begin(), step);
    if (is_table(result))
      tables.at(file_name(result)).add_rows(finding.table);
    else
      row.push_back(finding.value);
  }
  if (settings.estimate_column)
    row.push_back(moment.estimate);
  tables.at("statistics.csv").add_rows({row});
  if (has_fields)
    frames.add(system, discrete.x, system.plugins->start_time ? moment.time : step);
  ++step;
}

void OutputFolder::complete_last_row(const DiscreteProblem &discrete, double time) {
  if (settings.with_fields && (frames.times.empty() || frames.times.back() != time))
    frames.add(*discrete.system, discrete.x, time);
}

void OutputFolder::write_checkpoint_now(SavedState saved) {
  const Log::Stopwatch stopwatch(log, "checkpoints");
  Archive &archive = saved.archive;
  archive.set("output/rows", step);
  archive.set("output/seconds", earlier_seconds + log.seconds());
  archive.numbers["output/frames"] = frames.times;
  archive.numbers["output/last values"] = last_values;
  for (const auto &[name, numbers] : memories)
    archive.numbers["memory/" + name] = is_local_memory(name) ? ranks::gather(numbers) : numbers;
  for (const auto &[name, table] : tables)
    archive.texts["table/" + name] = table.text;
  for (const Log::Warning &warning : log.warnings)
    archive.texts[warning_key + warning.topic] = warning.text;
  write_checkpoint(settings.checkpoint(), saved);
  log.record(formatted("Wrote a checkpoint at step %u.", step - 1));
}

void OutputFolder::offer_checkpoint(const std::function<SavedState()> &state, bool is_last) {
  using Request = CheckpointTimer::Request;
  const Request request = timer ? timer->poll(step - 1, log.seconds(), is_last) : Request::none;
  if (request == Request::none || std::exchange(last_checkpoint, step) == step)
    return;
  write_checkpoint_now(state());
  if (request == Request::checkpoint_and_stop)
    throw RunError(formatted("SIGTERM has stopped the run at step %u. To go on from its "
                             "checkpoint, set Resume computation = true.",
                             step - 1));
}

} // namespace convecta::internal
