// A solution cell by cell, for what the questions of Solution and Survey do not cover.
#pragma once

#include <convecta/point.h>

#include <functional>

namespace dealii {
template <int dim, int spacedim> class Triangulation;
}

namespace convecta {
inline namespace advanced {

/// The cells of this rank, numbered as in PerCell. No member communicates. Only the kernel derives
/// from this class.
class SolutionCells {
public:
  virtual ~SolutionCells() = default;

  virtual unsigned dimension() const = 0;
  virtual std::size_t size() const = 0;

  /// That of the main fields.
  virtual unsigned degree(std::size_t cell) const = 0;

  /// A degree in each direction that holds the field, and 0 where the field does not live.
  virtual unsigned degree(std::size_t cell, Component component) const = 0;

  /// One that holds the map from the reference cell.
  virtual unsigned shape_degree(std::size_t cell) const = 0;

  /// Visits the points of the unit square or cube whose coordinates are all among `line`. The first
  /// coordinate runs fastest.
  virtual void for_each_point(std::size_t cell, const std::vector<double> &line,
                              const std::function<void(const Point &)> &visit) = 0;

  enum class FaceKind : char {
    inner,  ///< The field goes on beyond it, perhaps on another rank or across a periodic pair.
    sealed, ///< The field slides along it, or it is tagged as impermeable, or it is the axis.
    open,   ///< Any other end of the field's cells.
  };

  /// For each cell. Face 2 d + s is that on which the coordinate d of the unit cube is s.
  virtual std::vector<std::array<FaceKind, 6>> face_kinds(Field<Vector> field) const = 0;

  /// For deal_ii_view.h. The triangulation of the other dimension is null.
  virtual std::tuple<const dealii::Triangulation<2, 2> *, const dealii::Triangulation<3, 3> *>
  triangulations() const = 0;
  virtual std::vector<unsigned> active_cell_indices() const = 0;
};

} // namespace advanced
} // namespace convecta
