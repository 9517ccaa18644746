#include "app/stored_fields.h"

#include "input/expression_parser.h"
#include "output/checkpoint_file.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// See Mesh::fingerprint.
constexpr std::size_t place_of_dimension = 4, place_of_symmetry = 5;

/// Such as "x", in the order in which a checkpoint has the components.
std::vector<std::string> component_suffixes(unsigned count, bool is_tensor) {
  if (count == 1)
    return {""};
  if (!is_tensor)
    return count == 2 ? std::vector<std::string>{"_x", "_y"}
                      : std::vector<std::string>{"_x", "_y", "_z"};
  std::vector<std::string> numbers;
  for (unsigned c = 1; c <= count; ++c)
    numbers.push_back("_" + std::to_string(c));
  return numbers;
}

class StoredComponent : public PlaceFunction {
public:
  StoredComponent(std::shared_ptr<const StoredCells> source, std::size_t field, unsigned component,
                  std::optional<double> outside, double size, Origin origin)
      : PlaceFunction(source->dim, size), cells(std::move(source)), field(field),
        component(component), outside(outside), origin(std::move(origin)) {}

  /// An assembler asks for one place several times in a row.
  double value(const Place &place) const override {
    if (place == last_place)
      return last_value;
    if (std::isnan(place[0] + place[1] + place[2]))
      return NAN;
    const std::optional<StoredCells::Location> location = cells->locate(
        place, [&](std::size_t cell) { return cells->polynomial(cell, field).degree > 0; });
    if (!location && !outside)
      throw InputError(origin, "That run did not have this field at " + describe(place, dim) +
                                   ". Give a value for Outside.");
    std::array<double, Tensor::n_independent_components> values = {};
    if (location)
      cells->evaluate(*location, field, values.data());
    last_place = place;
    return last_value = location ? values[component] : outside.value_or(0);
  }

private:
  std::shared_ptr<const StoredCells> cells;
  std::size_t field;
  unsigned component;
  std::optional<double> outside;
  Origin origin;
  mutable Place last_place = {NAN, NAN, NAN};
  mutable double last_value = 0;
};

struct StoredRun {
  Archive archive;
  std::shared_ptr<const StoredCells> cells;
};

void load_stored_field(Section &section, std::map<std::string, StoredRun> &runs) {
  if (!is_name(section.name) || find_operation(folded(section.name)) != nullptr)
    throw InputError(section.origin, "A stored field is called like a function, so it needs a name "
                                     "of its own, of letters, digits and underscores.");
  const Scope no_constants;
  Reader reader(section, no_constants);
  Parameters in(reader);
  const auto [named, wanted, outside] = StoredFieldSettings(reader);
  std::filesystem::path path = named;
  section.reject_unread();
  if (std::filesystem::is_directory(path))
    path /= "checkpoint";
  StoredRun &run = runs[path];
  if (!run.cells) {
    if (!std::filesystem::exists(path))
      in.reject("Run",
                "There is no " + in_quotes(path) + ". Give that run a section Checkpointing.");
    SavedState state = read_whole_checkpoint(path, reader.origin_of("Run"));
    run.archive = state.archive;
    run.cells = StoredShapes::cells_of(std::move(state), reader.origin_of("Run"));
  }
  const PackedCells &packed = run.cells->packed;
  std::vector<std::string> names;
  for (std::size_t f = 0; f < packed.field_names.size(); ++f) {
    unsigned component = 0;
    for (const std::string &suffix : component_suffixes(
             packed.n_components[f], run.archive.numbers.at("case/tensors").at(f) != 0)) {
      if (names.emplace_back(identifier(packed.field_names[f]) + suffix) == identifier(wanted))
        section.function = std::make_shared<StoredComponent>(
            run.cells, f, component, outside, run.archive.number("case/diameter"), section.origin);
      ++component;
    }
  }
  if (!section.function)
    in.reject("Field", "That run has " + joined(names) + ".");
}

} // namespace

StoredFieldSettings::StoredFieldSettings(Reader &reader)
    : run(reader.path("Run", "A checkpoint, or an output folder with one.", required)),
      field(Parameters(reader).text("Field", "Such as temperature or velocity_x.")),
      outside(Parameters(reader).optional_number("Outside", "",
                                                 "The value where that run lacks the field.")) {}

void StoredShapes::add(SavedState &state, const DiscreteProblem &discrete) {
  const PluginSet &plugins = *discrete.system->plugins;
  add_shapes(state.cells, Placement(*discrete.discretization, discrete.x));
  state.archive.set("case/diameter", discrete.discretization->mesh.diameter);
  std::vector<double> &tensors = state.archive.numbers["case/tensors"] = {};
  for (const FieldInfo &field : plugins.fields)
    if (field.exists)
      tensors.push_back(field.kind > FieldKind::vector ? 1 : 0);
}

std::unique_ptr<StoredCells> StoredShapes::cells_of(SavedState whole, const Origin &origin) {
  if (!whole.archive.has("case/diameter"))
    throw InputError(origin, "The checkpoint is from an earlier release, and so serves only on its "
                             "own mesh. Let its case Start from it, which writes a new one.");
  std::sort(whole.cells.records.begin(), whole.cells.records.end());
  return std::make_unique<StoredCells>(dimension(whole.archive), std::move(whole.cells));
}

unsigned StoredShapes::dimension(const Archive &archive) {
  return static_cast<unsigned>(archive.numbers.at("case/mesh").at(place_of_dimension));
}

bool StoredShapes::is_axisymmetric(const Archive &archive) {
  return archive.numbers.at("case/mesh").at(place_of_symmetry) != 0;
}

void load_stored_fields(Section &root) {
  std::map<std::string, StoredRun> runs;
  for (Section &section : root.enter("Stored fields").enter_all())
    load_stored_field(section, runs);
}

} // namespace convecta::internal
