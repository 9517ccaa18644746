#include "plugins/experiment_input.h"

#include "plugins/plugin_input.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

Section &chosen_material(Reader &reader, Section &materials) {
  std::vector<std::string> names;
  for (const Section &material : materials.enter_all())
    names.push_back(material.name);
  if (names.empty())
    throw InputError(materials.origin, "There is no material. Add a subsection under Materials.");
  Parameters in(reader);
  const std::string name = in.text("Material", "It is one of " + joined(names) + ".",
                                   names.size() == 1 ? Default(names[0]) : required);
  Section *material = materials.find_section(name);
  if (material == nullptr)
    in.reject("Material",
              "There is no material " + in_quotes(name) + "." + suggestion(name, names));
  return *material;
}

/// With no mesh, each name that the case uses stands for a region of its own.
LabelNames named_regions(Section &root) {
  std::set<std::string> names;
  for (const char *parent : {"Physics", "Materials"})
    for (Section &section : root.enter(parent).sections)
      if (const Entry *entry = section.find_entry("Regions"))
        for (const std::string &item : Reader::items(*entry, 0))
          names.insert(folded(unquoted(item)));
  names.erase("all");
  LabelNames labels = {{names.begin(), names.end()}, {}, false};
  if (labels.regions.empty())
    labels.regions = {"all"};
  return labels;
}

void read_whole(Section &section, PluginSet &plugins, void (*read)(Reader &, PluginSet &)) {
  Complaints complaints;
  Reader reader(section, plugins.scope);
  reader.complaints = &complaints;
  complaints.attempt([&] { read(reader, plugins); });
  complaints.raise();
  section.reject_unread();
}

/// The Physics may name their properties, and look for their laws.
void read_other_materials(Section &materials, const Section &chosen, PluginSet &plugins) {
  const auto n_own = static_cast<std::ptrdiff_t>(plugins.material_requests.size());
  for (Section &section : materials.enter_all())
    if (&section != &chosen)
      read_whole(section, plugins, read_material);
  std::for_each(std::next(plugins.material_requests.begin(), n_own),
                plugins.material_requests.end(), leave_out);
  plugins.materials.resize(1);
}

/// That region of the material on which the most physics plugins act.
LabelSet busiest_region(const PluginSet &plugins) {
  LabelSet best;
  std::ptrdiff_t most = -1;
  for (unsigned label = 0; label < plugins.labels.regions.size(); ++label) {
    const std::ptrdiff_t count =
        std::count_if(plugins.physics.begin(), plugins.physics.end(),
                      [&](const auto &one) { return one.requests.regions.contains({label}); });
    if (plugins.materials.front().regions.contains({label}) && count > most) {
      most = count;
      best = {label};
    }
  }
  return best;
}

/// A value for the unknown of a boundary condition has no field here.
void read_known_initial_values(Section section, PluginSet &plugins, ExperimentInput &input) {
  section.entries.remove_if([&](const Entry &entry) {
    const bool is_unknown = !plugins.find_field(entry.name);
    if (is_unknown)
      input.notes.push_back(entry.origin.path + " is not used, as the specimen has no such field.");
    return is_unknown;
  });
  read_initial_values(section, plugins);
}

/// A specimen may be stretched out of the case's plane.
void add_zz_entries(PluginSet &plugins) {
  for (unsigned f = 0; f < plugins.fields.size(); ++f) {
    FieldInfo &info = plugins.fields[f];
    const unsigned before = plugins.n_components(f);
    info.options.stays_in_plane = false;
    if (info.initial_value.empty() || plugins.n_components(f) == before)
      continue;
    Requests requests;
    info.initial_value.insert(info.initial_value.begin() + (info.kind == FieldKind::tensor ? 4 : 2),
                              &plugins.compile("0", info.origin, requests));
  }
}

void read_physics_of_specimen(Section &root, PluginSet &plugins, ExperimentInput &input) {
  plugins.start_time = 0;
  read_other_materials(root.enter("Materials"), *input.material, plugins);
  for (Section &section : root.enter("Physics").enter_all())
    read_whole(section, plugins, read_physics);
  read_known_initial_values(root.enter("Initial conditions"), plugins, input);
  add_zz_entries(plugins);
  input.labels = busiest_region(plugins);

  const Instance<Experiment> &experiment = plugins.experiments.front();
  const std::vector<unsigned> &own = experiment.requests.unknowns;
  for (Instance<Physics> &instance : plugins.physics) {
    const std::vector<unsigned> &its = instance.requests.unknowns;
    if (experiment.plugin->stands_in_for(*instance.plugin) ||
        std::find_first_of(its.begin(), its.end(), own.begin(), own.end()) != its.end())
      leave_out(instance.requests);
    else if (!instance.requests.regions.contains(input.labels))
      input.notes.push_back(instance.requests.origin.path +
                            " is left out, as it acts on other Regions.");
  }
}

} // namespace

void leave_out(Requests &requests) { requests.regions = {false, {}, requests.regions.origin}; }

ExperimentInput read_experiment(Section &root, const Registration &experiment, PluginSet &plugins) {
  plugins.labels = named_regions(root);
  Reader reader(root.enter(experiment.name), plugins.scope);
  ExperimentInput input = {&chosen_material(reader, root.enter("Materials")), {}, {}};
  read_whole(*input.material, plugins, read_material);
  input.labels = busiest_region(plugins);

  plugins.read_materials = [] { return true; };
  Instance<Experiment> &instance = plugins.experiments.emplace_back();
  instance.plugin = downcast<Experiment>(construct(experiment, reader, plugins, instance.requests));
  reader.section.reject_unread();
  if (instance.plugin->uses_physics() && !root.enter("Physics").sections.empty())
    read_physics_of_specimen(root, plugins, input);
  bind_expressions(plugins);
  check_namesakes_of_laws(plugins);
  for (const PropertySource &source : plugins.property_sources)
    check_property(plugins, source);
  return input;
}

} // namespace convecta::internal
