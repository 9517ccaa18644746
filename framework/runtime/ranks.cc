#include "runtime/ranks.h"

#include "runtime/errors.h"

#include <mpi.h>

#include <numeric>

namespace convecta::internal::ranks {
namespace {

void reduce(double *values, std::size_t size, MPI_Op operation) {
  MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(size), MPI_DOUBLE, operation,
                MPI_COMM_WORLD);
}

} // namespace

unsigned count() {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

unsigned mine() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

double sum(double value) {
  reduce(&value, 1, MPI_SUM);
  return value;
}

double max(double value) {
  reduce(&value, 1, MPI_MAX);
  return value;
}

double min(double value) { return -max(-value); }

bool any(bool value) { return max(value ? 1 : 0) > 0; }

std::vector<double> sum(std::vector<double> values) {
  reduce(values.data(), values.size(), MPI_SUM);
  return values;
}

std::vector<double> max(std::vector<double> values) {
  reduce(values.data(), values.size(), MPI_MAX);
  return values;
}

std::vector<double> concatenate(const std::vector<double> &values) {
  const int size = static_cast<int>(values.size());
  std::vector<int> sizes(count()), starts(count());
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::vector<double> all(starts.back() + sizes.back());
  MPI_Allgatherv(values.data(), size, MPI_DOUBLE, all.data(), sizes.data(), starts.data(),
                 MPI_DOUBLE, MPI_COMM_WORLD);
  return all;
}

std::string first_text(std::string text) {
  const int sender = static_cast<int>(min(text.empty() ? count() : mine()));
  if (sender == static_cast<int>(count()))
    return "";
  int size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, sender, MPI_COMM_WORLD);
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, sender, MPI_COMM_WORLD);
  return text;
}

void together(const std::function<void()> &work) {
  std::string report; // A letter for the kind of error, and its message.
  try {
    work();
  } catch (const InputError &error) {
    report = std::string("I") + error.what();
  } catch (const std::exception &error) {
    report = std::string("R") + error.what();
  }
  report = first_text(report);
  if (report.empty())
    return;
  if (report[0] == 'I')
    throw InputError(report.substr(1));
  throw RunError(report.substr(1));
}

void on_first(const std::function<void()> &work) {
  together([&] {
    if (is_first())
      work();
  });
}

} // namespace convecta::internal::ranks
