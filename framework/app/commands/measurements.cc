#include "app/commands/measurements.h"

#include "input/csv_table.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {

Measurements::Measurements(const std::string &path, const std::vector<Curve> &repeatable)
    : path(path) {
  const Origin origin = {path, 0, ""};
  const std::string bytes = read_input(path, 64, origin);
  const std::vector<std::string> headings = read_csv_headings(bytes, path);
  const auto place_of = [&](const std::string &name) {
    return static_cast<std::size_t>(
        std::find_if(headings.begin(), headings.end(),
                     [&](const std::string &heading) {
                       return folded_model(heading.substr(0, heading.find_first_of("(["))) ==
                              folded_model(name);
                     }) -
        headings.begin());
  };
  const auto has = [&](const std::string &name) { return place_of(name) < headings.size(); };

  const Curve *best = nullptr;
  std::string forms;
  for (const Curve &candidate : repeatable) {
    const auto outputs = candidate.columns.begin() + candidate.n_inputs;
    if (std::all_of(candidate.columns.begin(), outputs, has) &&
        std::any_of(outputs, candidate.columns.end(), has) &&
        (best == nullptr || candidate.n_inputs > best->n_inputs))
      best = &candidate;
    forms += "\n  " + joined({candidate.columns.begin(), outputs}) + "; and any of " +
             joined({outputs, candidate.columns.end()});
  }
  if (best == nullptr)
    throw InputError(origin, "The columns need one of these sets of headings:" + forms);

  curve = *best;
  ignored = headings;
  for (std::size_t c = 1; c < curve.columns.size(); ++c) {
    if (!has(curve.columns[c]))
      continue;
    const std::array<std::size_t, 2> places = {place_of(curve.columns[0]),
                                               place_of(curve.columns[c])};
    const auto [first, own] = read_csv_columns(
        bytes, path,
        {{std::to_string(places[0] + 1), std::to_string(places[1] + 1)}, std::nullopt, false});
    curve.rows.resize(std::max(first.size(), curve.rows.size()),
                      std::vector<double>(curve.columns.size(), NAN));
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (c >= curve.n_inputs && own[i] == 0)
        throw InputError(origin, "Errors are taken as relative, so " +
                                     in_quotes(headings[places[1]]) +
                                     " cannot be 0. Take that row or column out.");
      curve.rows[i][0] = first[i];
      curve.rows[i][c] = own[i];
    }
    if (c >= curve.n_inputs)
      measured.push_back(c);
    ignored[places[0]] = ignored[places[1]] = "";
  }
  ignored.erase(std::remove(ignored.begin(), ignored.end(), ""), ignored.end());
}

} // namespace convecta::internal
