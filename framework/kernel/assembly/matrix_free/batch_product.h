// The product of the cell Jacobians of a Batch with nodal values.
#pragma once

#include "assembly/matrix_free/batch.h"

namespace convecta::internal {

class BatchProduct {
public:
  /// Takes the terms in these rows and columns. `read(slot, nodal)` is to fill in the nodal values
  /// of a slot, and `write(slot, nodal)` gets those of the product. Meanwhile the streams of the
  /// batch that is to come `next` are fetched from memory.
  template <class Read, class Write>
  void apply(const Batch &batch, const Batch &next, const FieldSet &rows, const FieldSet &columns,
             const Read &read, const Write &write) {
    select(batch, rows, columns);
    prefetch(next);
    upcoming = next.streams.size() >= batch.streams.size() ? &next : &batch;
    for (unsigned s = 0; s < batch.slots.size(); ++s)
      if (needed_parts[s] > 0) {
        read(batch.slots[s], nodal.data());
        evaluate(batch, s);
      }
    integrate_rows(batch, write);
  }

  /// The columns of the cell matrices that belong to one slot. `write(j, slot, nodal)` gets the
  /// part of the column of node j that is in the rows of a slot, unless that vanishes.
  template <class Write>
  void columns_of(const Batch &batch, unsigned column, const FieldSet &rows, const Write &write) {
    select(batch, rows, rows, column);
    upcoming = &batch;
    for (unsigned j = 0, n = batch.slots[column].size; !terms.empty() && j < n; ++j) {
      std::fill_n(nodal.data(), n * batch_size, 0);
      std::fill_n(&nodal[j * batch_size], batch_size, 1);
      evaluate(batch, column);
      integrate_rows(batch,
                     [&](const Batch::Slot &slot, const double *part) { write(j, slot, part); });
    }
  }

private:
  template <class Write> void integrate_rows(const Batch &batch, const Write &write) {
    for (std::size_t first = 0; first < terms.size();) {
      const Batch::Slot &slot = batch.slots[terms[first].row];
      first = integrate_row(batch, first);
      write(slot, nodal.data());
    }
  }

  /// All but the streams, which are fetched one by one as those of the present batch are used.
  static void prefetch(const Batch &batch);

  void select(const Batch &batch, const FieldSet &rows, const FieldSet &columns,
              std::optional<unsigned> only_slot = std::nullopt);

  /// Turns a gradient from reference to physical directions, or a flux back.
  void change_directions(const Batch &batch, bool to_physical, const double *from,
                         double *to) const;

  void evaluate(const Batch &batch, unsigned slot);
  void evaluate_laplacian(const Batch &batch, unsigned slot);

  /// Adds to `reference` what Upwinding couples between the points.
  void add_flux_divergence(const Batch &batch, unsigned row);

  /// Returns where the terms of the next row start.
  std::size_t integrate_row(const Batch &batch, std::size_t first);

  double *input(unsigned slot, unsigned part) {
    return &inputs[(slot * Batch::most_parts + part) * length];
  }

  std::size_t length = 0; ///< Of one part.
  const Batch *upcoming = nullptr;
  std::vector<Batch::Term> terms, flux_terms;
  std::vector<unsigned> needed_parts;
  PaddedArray nodal, reference, inputs, outputs, divergence;
};

} // namespace convecta::internal
