// Collective operations over all MPI ranks.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace convecta {
inline namespace advanced {
namespace ranks {

unsigned count();
unsigned mine();
inline bool is_first() { return mine() == 0; }

/// Of all their machines, in bytes, or the job's share of it.
double memory();

double sum(double value);
double max(double value);
double min(double value);
bool any(bool value);

/// The sum over the ranks before this one.
std::size_t sum_before(std::size_t count);

/// Element by element.
std::vector<double> sum(std::vector<double> values);
std::vector<double> max(std::vector<double> values);

/// The values of all ranks, one rank after the other.
std::vector<double> concatenate(const std::vector<double> &values);

/// concatenate() for the first rank alone; the others get nothing.
std::vector<double> gather(const std::vector<double> &values);

/// Sends values to the next rank of a ring, and returns those of the one before.
std::vector<double> pass_on(std::vector<double> values);

/// Sends a list to each rank, and returns the list from each.
std::vector<std::vector<double>> exchange(std::vector<std::vector<double>> lists);

/// The text of the first rank whose text is not empty.
std::string first_text(std::string text);

/// Runs work that does not communicate. If it throws on any rank, all ranks throw that error.
void together(const std::function<void()> &work);

/// together(), with the work done by the first rank alone.
void on_first(const std::function<void()> &work);

} // namespace ranks
} // namespace advanced
} // namespace convecta
