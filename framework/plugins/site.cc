#include "plugins/site.h"

#include "runtime/ranks.h"

#include <utility>

namespace convecta::internal {

Site::Site(const Model &model, const LabelSet &labels)
    : zone(model, labels), data(model.fields.size()), material(zone, data),
      residual(model.fields.size()) {
  data.typical.resize(model.fields.size());
  for (unsigned f = 0; f < model.fields.size(); ++f) {
    const Field<Scalar> scalar = {f};
    const Field<Vector> vector = {f};
    for (unsigned c = 0; zone.has_field[f] != 0 && c < model.n_components(f); ++c)
      if (model.fields[f].is_vector)
        slots.push_back({f, c, &data.fields[vector].value[c], &data.fields[vector].gradient[c],
                         &residual.value(vector)[c], &residual.gradient(vector)[c]});
      else
        slots.push_back({f, c, &data.fields[scalar].value, &data.fields[scalar].gradient,
                         &residual.value(scalar), &residual.gradient(scalar)});
  }
}

Sites::Sites(const Model &model, const std::vector<LabelSet> &zones) {
  ranks::together([&] {
    for (const LabelSet &labels : zones)
      sites.push_back(std::make_unique<Site>(model, labels));
  });
}

std::string Sites::take_complaint() const {
  std::string complaint;
  for (const auto &site : sites)
    if (!site->material.complaint.empty())
      complaint = std::exchange(site->material.complaint, "");
  return ranks::first_text(complaint);
}

} // namespace convecta::internal
