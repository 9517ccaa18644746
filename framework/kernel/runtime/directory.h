// Ranks meet by key. Each key has a home rank, so no rank needs to know which others share it. All
// functions are collective.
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

/// The order in which the ranks hold the things that keys name: by the place of the first word in
/// this list, and then along Morton's curve through the other three. Of the first word the top bit
/// does not count, and one beyond the list is its own place. Any order gives the same results.
using KeyOrder = std::vector<unsigned>;

/// Each rank is the home of a run of keys, which starts among its own. So it exchanges messages
/// with about as many ranks as it has neighbours.
class Homes {
public:
  Homes(std::vector<Key> own_keys, const KeyOrder &order);

  unsigned operator()(const Key &key) const;

private:
  Key placed(Key key) const;

  const KeyOrder &order;
  std::vector<std::pair<Key, unsigned>> starts;
};

/// A list of keys, any of which may occur again, on this rank or on others.
class SharedKeys {
public:
  SharedKeys(const std::vector<Key> &keys, const KeyOrder &order);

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
  /// It keeps a reference to the order.
  Directory(const std::vector<std::pair<Key, Record>> &postings, const KeyOrder &order);

  /// All that were posted under each key.
  std::vector<std::vector<Record>> look_up(const std::vector<Key> &keys) const;

private:
  Homes homes;
  /// The records of a key in one list, each after its length.
  std::unordered_map<Key, std::vector<double>, KeyHash> shelves;
};

} // namespace convecta::internal
