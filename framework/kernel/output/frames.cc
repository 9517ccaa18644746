#include "output/frames.h"

#include "output/arrays.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

class SampledFields : public OutputFields {
public:
  SampledFields(const System &system, const Values &x)
      : system(system), mesh(system.discretization.mesh), x(x), shown(*system.plugins),
        values(system.cell_values()) {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      if (!mesh.has_died(cell))
        living.push_back(cell);
  }

  unsigned dimension() const override { return mesh.dim; }
  const std::vector<Array> &arrays() const override { return shown.arrays; }
  std::size_t n_cells() const override { return living.size(); }

  Patch patch(std::size_t index) override {
    const unsigned cell = living.at(index);
    const unsigned degree = mesh.cells.at(cell).degree, n_points = n_nodes(mesh.dim, degree);
    Patch result = {degree, std::vector<Place>(n_points),
                    std::vector<std::vector<double>>(n_points)};
    values.reinit(cell, mesh.rules.lattice(degree), x);
    for (unsigned q = 0; q < n_points; ++q)
      fill(result, q, values.at(q));

    // Quantities such as the wall shear stress need the normal, which exists only on faces.
    auto face = std::partition_point(mesh.faces.begin(), mesh.faces.end(),
                                     [&](const Face &one) { return one.cell < cell; });
    for (; face != mesh.faces.end() && face->cell == cell; ++face) {
      if (!ends_a_field(*face))
        continue;
      values.reinit(cell, mesh.rules.lattice(degree, face->number), x);
      const std::vector<unsigned> points = face_nodes(mesh.dim, degree, face->number);
      for (unsigned q = 0; q < points.size(); ++q)
        fill(result, points[q], values.at(q));
    }
    return result;
  }

private:
  bool ends_a_field(const Face &face) const {
    return !face.other_zone || system.scratches[*face.other_zone].zone.has_field !=
                                   system.scratches[mesh.cells[face.cell].zone].zone.has_field;
  }

  void fill(Patch &patch, unsigned point, const Point &at) const {
    std::vector<double> &row = patch.values[point];
    row.resize(shown.columns.size());
    for (std::size_t k = 0; k < row.size(); ++k)
      row[k] = shown.columns[k](at, values.scratch().zone);
    const Coordinates place = shown.place(at, values.scratch());
    patch.places[point] = {place[0], place[1], place[2]};
  }

  const System &system;
  const LocalMesh &mesh;
  const Values &x;
  Arrays shown;
  CellValues values;
  std::vector<unsigned> living;
};

} // namespace

void Frames::validate(const System &system, const Values &x) {
  const LocalMesh &mesh = system.discretization.mesh;
  CellValues values = system.cell_values();
  for (const OutputQuantity &quantity : system.plugins->output_quantities) {
    std::set<unsigned> zones;
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
        const unsigned zone = mesh.cells[cell].zone;
        if (!system.scratches[zone].zone.provides(quantity.requests) || !zones.insert(zone).second)
          continue;
        values.reinit(cell, mesh.rules.gauss(1), x);
        for (const PointExpression *expression : quantity.requests.expressions)
          evaluate(*expression, values.at(0));
      }
    });
    if (!ranks::any(!zones.empty()) && system.plugins->removers().empty())
      throw InputError(quantity.requests.expressions[0]->origin,
                       "No cell has all that " + in_quotes(quantity.name) + " reads.");
  }
}

void Frames::start(std::vector<double> earlier_times) {
  times = std::move(earlier_times);
  format->start(folder, times);
}

void Frames::add(const System &system, const Values &x, double time) {
  system.look_afar(x);
  ranks::on_first([&] { std::filesystem::create_directories(folder); });
  times.push_back(time);
  SampledFields fields(system, x);
  format->write(fields, folder, times);
}

} // namespace convecta::internal
