#include <convecta/advanced/ranks.h>

#include <convecta/advanced/errors.h>

#include <mpi.h>
#include <unistd.h>

#include <numeric>

namespace convecta {
inline namespace advanced {
namespace ranks {
namespace {

void reduce(double *values, std::size_t size, MPI_Op operation) {
  MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(size), MPI_DOUBLE, operation,
                MPI_COMM_WORLD);
}

/// The places of the ranks' values in an array of them all.
struct Shares {
  explicit Shares(std::size_t my_size) : sizes(count()), starts(count()) {
    const int size = static_cast<int>(my_size);
    MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  }

  std::size_t total() const { return starts.back() + sizes.back(); }

  std::vector<int> sizes, starts;
};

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

double memory() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int n_here = 1;
  MPI_Comm_size(machine, &n_here);
  MPI_Comm_free(&machine);
  return sum(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
             static_cast<double>(sysconf(_SC_PAGE_SIZE)) / n_here);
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

std::size_t sum_before(std::size_t count) {
  unsigned long long own = count, total = 0;
  MPI_Scan(&own, &total, 1, MPI_UNSIGNED_LONG_LONG, MPI_SUM, MPI_COMM_WORLD);
  return total - own;
}

std::vector<double> sum(std::vector<double> values) {
  reduce(values.data(), values.size(), MPI_SUM);
  return values;
}

std::vector<double> max(std::vector<double> values) {
  reduce(values.data(), values.size(), MPI_MAX);
  return values;
}

std::vector<double> concatenate(const std::vector<double> &values) {
  const Shares shares(values.size());
  std::vector<double> all(shares.total());
  MPI_Allgatherv(values.data(), shares.sizes[mine()], MPI_DOUBLE, all.data(), shares.sizes.data(),
                 shares.starts.data(), MPI_DOUBLE, MPI_COMM_WORLD);
  return all;
}

std::vector<double> gather(const std::vector<double> &values) {
  const Shares shares(values.size());
  std::vector<double> all(is_first() ? shares.total() : 0);
  MPI_Gatherv(values.data(), shares.sizes[mine()], MPI_DOUBLE, all.data(), shares.sizes.data(),
              shares.starts.data(), MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return all;
}

std::vector<double> pass_on(std::vector<double> values) {
  std::vector<std::vector<double>> lists(count());
  lists[(mine() + 1) % count()] = std::move(values);
  return exchange(std::move(lists))[(mine() + count() - 1) % count()];
}

std::vector<std::vector<double>> exchange(std::vector<std::vector<double>> lists) {
  const int n = static_cast<int>(count()), tag = 7;
  std::vector<int> sizes_out(n), sizes_in(n);
  for (int rank = 0; rank < n; ++rank)
    sizes_out[rank] = static_cast<int>(lists[rank].size());
  MPI_Alltoall(sizes_out.data(), 1, MPI_INT, sizes_in.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<std::vector<double>> received(n);
  received[mine()] = std::move(lists[mine()]);
  sizes_in[mine()] = sizes_out[mine()] = 0;
  std::vector<MPI_Request> requests(2 * n, MPI_REQUEST_NULL);
  for (int rank = 0; rank < n; ++rank) {
    if (sizes_in[rank] > 0) {
      received[rank].resize(sizes_in[rank]);
      MPI_Irecv(received[rank].data(), sizes_in[rank], MPI_DOUBLE, rank, tag, MPI_COMM_WORLD,
                &requests[rank]);
    }
    if (sizes_out[rank] > 0)
      MPI_Isend(lists[rank].data(), sizes_out[rank], MPI_DOUBLE, rank, tag, MPI_COMM_WORLD,
                &requests[n + rank]);
  }
  MPI_Waitall(2 * n, requests.data(), MPI_STATUSES_IGNORE);
  return received;
}

std::string first_text(std::string text) {
  const int sender = static_cast<int>(min(text.empty() ? count() : mine()));
  if (sender == static_cast<int>(count()))
    return "";
  std::uint64_t size = text.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, sender, MPI_COMM_WORLD);
  text.resize(size);
  for (std::uint64_t start = 0, piece = 1 << 30; start < size; start += piece)
    MPI_Bcast(&text[start], static_cast<int>(std::min(piece, size - start)), MPI_CHAR, sender,
              MPI_COMM_WORLD);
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

} // namespace ranks
} // namespace advanced
} // namespace convecta
