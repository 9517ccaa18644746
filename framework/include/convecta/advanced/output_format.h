// The plugin kind for the files in which a run leaves its fields.
#pragma once

#include <convecta/parameters.h>
#include <convecta/plugin.h>

#include <array>
#include <filesystem>

namespace convecta {
inline namespace advanced {

/// The fields and the quantities of the section Output, on the cells of this rank. Only the kernel
/// derives from this class.
class OutputFields {
public:
  /// A scalar or a vector, in a run of the columns.
  struct Array {
    std::string name;
    std::size_t first, size;
  };

  /// A cell as an even lattice of degree + 1 points each way, along the first direction first.
  struct Patch {
    unsigned degree;
    std::vector<std::array<double, 3>> places;

    /// For each point, all columns. A value is NaN where it does not exist, but a vector field 0.
    std::vector<std::vector<double>> values;
  };

  virtual ~OutputFields() = default;

  virtual unsigned dimension() const = 0;
  virtual const std::vector<Array> &arrays() const = 0;
  virtual std::size_t n_cells() const = 0;

  /// It may throw on one rank alone, so call it inside ranks::together.
  virtual Patch patch(std::size_t cell) = 0;
};

/// The entry Output/Format names it, and its own entries stand beside that. A frame is the fields
/// at one moment. `times` has an item for each frame so far. All ranks make each call together.
class OutputFormat : public Plugin {
public:
  static constexpr const char *kind = "output format";
  using Input = Parameters;

  /// Called before the first frame of a run. It is to remove what an earlier run has left in the
  /// folder, but for the frames of `times`, after which this run resumes.
  virtual void start(const std::filesystem::path & /*folder*/,
                     const std::vector<double> & /*times*/) const {}

  /// Writes the frame of the last time. The folder exists.
  virtual void write(OutputFields &fields, const std::filesystem::path &folder,
                     const std::vector<double> &times) const = 0;
};

} // namespace advanced
} // namespace convecta
