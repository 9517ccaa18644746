#include <convecta/advanced/ranks.h>

#include <convecta/advanced/errors.h>

#include <mpi.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <numeric>

namespace convecta {
inline namespace advanced {
namespace ranks {
namespace {

/// The least limit of the control groups that hold this process, as Slurm or a container sets it.
double memory_of_job() {
  double least = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_version_1 = line.find(":memory:/") != std::string::npos;
    if (!is_version_1 && line.rfind("0::/", 0) != 0)
      continue;
    const std::filesystem::path root = is_version_1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
    for (std::filesystem::path group = line.substr(line.find('/') + 1);;
         group = group.parent_path()) {
      std::ifstream file(root / group / (is_version_1 ? "memory.limit_in_bytes" : "memory.max"));
      if (double limit = 0; file >> limit)
        least = std::min(least, limit);
      if (group.empty())
        break;
    }
  }
  return least;
}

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
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  static const double granted = memory_of_job();
  return sum(std::min(installed, granted) / n_here);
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

/// Only the lists that are not empty travel. A rank whose own have all been received enters a
/// barrier, and it takes in others until all ranks have done so (Hoefler, Siebert and Lumsdaine's
/// nonblocking consensus). One rank may then be a call ahead of another, so the tags alternate.
std::vector<std::vector<double>> exchange(std::vector<std::vector<double>> lists) {
  constexpr int first_tag = 7;
  static unsigned n_calls = 0;
  const int tag = first_tag + static_cast<int>(n_calls++ % 2);
  std::vector<std::vector<double>> received(count());
  std::swap(received[mine()], lists[mine()]);
  std::vector<MPI_Request> sends;
  for (int rank = 0; rank < static_cast<int>(lists.size()); ++rank)
    if (!lists[rank].empty())
      MPI_Issend(lists[rank].data(), static_cast<int>(lists[rank].size()), MPI_DOUBLE, rank, tag,
                 MPI_COMM_WORLD, &sends.emplace_back());

  MPI_Request barrier = MPI_REQUEST_NULL;
  for (int are_sent = 0, is_over = 0; is_over == 0;) {
    int has_come = 0, size = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &has_come, &status);
    if (has_come != 0) {
      MPI_Get_count(&status, MPI_DOUBLE, &size);
      received[status.MPI_SOURCE].resize(size);
      MPI_Recv(received[status.MPI_SOURCE].data(), size, MPI_DOUBLE, status.MPI_SOURCE, tag,
               MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    } else if (are_sent != 0) {
      MPI_Test(&barrier, &is_over, MPI_STATUS_IGNORE);
    } else {
      MPI_Testall(static_cast<int>(sends.size()), sends.data(), &are_sent, MPI_STATUSES_IGNORE);
      if (are_sent != 0)
        MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    }
  }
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
