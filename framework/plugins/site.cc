#include "plugins/site.h"

#include "runtime/ranks.h"

#include <utility>

namespace convecta::internal {

Site::Site(const Model &model, const LabelSet &labels)
    : zone(model, labels), data(model.fields.size()), material(zone, data),
      residual(model.fields.size()) {
  data.typical.resize(model.fields.size());
  data.typical_slopes.resize(model.fields.size());
  data.time = model.start_time.value_or(0);
  for (unsigned f = 0; f < model.fields.size(); ++f) {
    const Field<Scalar> scalar = {f};
    const Field<Vector> vector = {f};
    if (zone.has_field[f] != 0 && model.fields[f].is_vector)
      vector_fields.push_back(vector);
    for (unsigned c = 0; zone.has_field[f] != 0 && c < model.n_components(f); ++c)
      if (model.fields[f].is_vector)
        slots.push_back({f, c, &data.fields[vector].value[c], &data.fields[vector].gradient[c],
                         &data.fields[vector].rate[c], &data.fields[vector].laplacian[c],
                         &residual.value(vector)[c], &residual.gradient(vector)[c]});
      else
        slots.push_back({f, c, &data.fields[scalar].value, &data.fields[scalar].gradient,
                         &data.fields[scalar].rate, &data.fields[scalar].laplacian,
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
