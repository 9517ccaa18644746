// Ranks meet by key. Each key has a home rank, found by hashing, so no rank needs to know which
// others share it. All functions are collective.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace convecta::internal {

using Key = std::array<std::uint32_t, 4>;

struct KeyHash {
  std::size_t operator()(const Key &key) const;
};

/// A list of keys, any of which may occur again, on this rank or on others.
class SharedKeys {
public:
  explicit SharedKeys(const std::vector<Key> &keys);

  /// Gives each entry the least value that its key has anywhere.
  void take_least(std::vector<double> &values) const;

private:
  /// By rank: the entries whose home it is, and the slots of the entries that it sends here.
  std::vector<std::vector<unsigned>> entries, slots;
  std::size_t n_slots = 0;
};

using Record = std::vector<double>;

/// Records that any rank can look up.
class Directory {
public:
  explicit Directory(const std::vector<std::pair<Key, Record>> &postings);

  /// All that were posted under each key.
  std::vector<std::vector<Record>> look_up(const std::vector<Key> &keys) const;

private:
  /// The records of a key in one list, each after its length.
  std::unordered_map<Key, std::vector<double>, KeyHash> shelves;
};

} // namespace convecta::internal
