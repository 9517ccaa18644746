#include "runtime/directory.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>
#include <cmath>

namespace convecta::internal {
namespace {

using Mail = std::vector<std::vector<double>>;

/// Adds a key to the mail for its home, and returns that rank.
unsigned address(Mail &mail, const Homes &homes, const Key &key) {
  const unsigned home = homes(key);
  mail[home].insert(mail[home].end(), key.begin(), key.end());
  return home;
}

/// On Morton's curve, the coordinate with the highest bit that differs decides.
bool comes_before(const Key &a, const Key &b) {
  if (a[0] != b[0])
    return a[0] < b[0];
  unsigned decisive = 3;
  for (const unsigned d : {2, 1})
    if (const std::uint32_t best = a[decisive] ^ b[decisive], own = a[d] ^ b[d];
        best < own && best < (best ^ own))
      decisive = d;
  return a[decisive] < b[decisive];
}

std::vector<Key> keys_of(const std::vector<std::pair<Key, Record>> &postings) {
  std::vector<Key> keys(postings.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] = postings[i].first;
  return keys;
}

Key key_at(const double *numbers) {
  Key key;
  std::copy_n(numbers, key.size(), key.begin());
  return key;
}

void append_with_length(std::vector<double> &list, const std::vector<double> &items) {
  list.push_back(static_cast<double>(items.size()));
  list.insert(list.end(), items.begin(), items.end());
}

/// The end of what append_with_length() has put here.
const double *end_of(const double *length) { return length + 1 + std::lround(*length); }

} // namespace

std::size_t KeyHash::operator()(const Key &key) const {
  std::uint64_t hash = 0;
  for (const std::uint32_t word : key) {
    hash = (hash + word) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash;
}

/// The first few keys of a rank may be those of far neighbours, so its run starts after them.
Homes::Homes(std::vector<Key> own_keys, const KeyOrder &order) : order(order) {
  constexpr std::ptrdiff_t parts_of_the_keys = 8;
  std::vector<double> own;
  if (!own_keys.empty() && ranks::count() > 1) {
    for (Key &key : own_keys)
      key = placed(key);
    const auto start = own_keys.begin() + (own_keys.end() - own_keys.begin()) / parts_of_the_keys;
    std::nth_element(own_keys.begin(), start, own_keys.end(), comes_before);
    own.assign(start->begin(), start->end());
    own.push_back(ranks::mine());
  }
  const std::vector<double> all = ranks::concatenate(own);
  for (std::size_t k = 0; k < all.size(); k += Key().size() + 1)
    starts.emplace_back(key_at(&all[k]), all[k + Key().size()]);
  std::stable_sort(starts.begin(), starts.end(),
                   [](const auto &a, const auto &b) { return comes_before(a.first, b.first); });
}

Key Homes::placed(Key key) const {
  key[0] &= ~(1U << 31);
  key[0] = key[0] < order.size() ? order[key[0]] : key[0];
  return key;
}

unsigned Homes::operator()(const Key &key) const {
  if (starts.empty())
    return 0;
  const Key own = placed(key);
  return std::prev(std::partition_point(
                       starts.begin() + 1, starts.end(),
                       [&](const auto &start) { return !comes_before(own, start.first); }))
      ->second;
}

SharedKeys::SharedKeys(const std::vector<Key> &keys, const KeyOrder &order)
    : entries(ranks::count()) {
  const Homes homes(keys, order);
  Mail mail(ranks::count());
  for (unsigned i = 0; i < keys.size(); ++i)
    entries[address(mail, homes, keys[i])].push_back(i);
  std::unordered_map<Key, unsigned, KeyHash> known(keys.size());
  for (const std::vector<double> &list : ranks::exchange(std::move(mail))) {
    std::vector<unsigned> &from_rank = slots.emplace_back();
    for (std::size_t i = 0; i < list.size(); i += Key().size())
      from_rank.push_back(known.try_emplace(key_at(&list[i]), known.size()).first->second);
  }
  n_slots = known.size();
}

void SharedKeys::take_least(std::vector<double> &values) const {
  Mail mail(entries.size());
  for (std::size_t rank = 0; rank < mail.size(); ++rank)
    for (const unsigned entry : entries[rank])
      mail[rank].push_back(values[entry]);
  mail = ranks::exchange(std::move(mail));

  std::vector<double> least(n_slots, HUGE_VAL);
  for (std::size_t rank = 0; rank < mail.size(); ++rank)
    for (std::size_t i = 0; i < mail[rank].size(); ++i)
      least[slots[rank][i]] = std::min(least[slots[rank][i]], mail[rank][i]);
  for (std::size_t rank = 0; rank < mail.size(); ++rank)
    for (std::size_t i = 0; i < mail[rank].size(); ++i)
      mail[rank][i] = least[slots[rank][i]];

  mail = ranks::exchange(std::move(mail));
  for (std::size_t rank = 0; rank < mail.size(); ++rank)
    for (std::size_t i = 0; i < mail[rank].size(); ++i)
      values[entries[rank][i]] = mail[rank][i];
}

Directory::Directory(const std::vector<std::pair<Key, Record>> &postings, const KeyOrder &order)
    : homes(keys_of(postings), order) {
  Mail mail(ranks::count());
  for (const auto &[key, record] : postings)
    append_with_length(mail[address(mail, homes, key)], record);
  for (const std::vector<double> &list : ranks::exchange(std::move(mail)))
    for (const double *next = list.data(); next != list.data() + list.size();) {
      std::vector<double> &shelf = shelves[key_at(next)];
      const double *record = next + Key().size();
      next = end_of(record);
      shelf.insert(shelf.end(), record, next);
    }
}

std::vector<std::vector<Record>> Directory::look_up(const std::vector<Key> &keys) const {
  Mail questions(ranks::count()), answers;
  std::vector<unsigned> asked(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    asked[i] = address(questions, homes, keys[i]);
  for (const std::vector<double> &list : ranks::exchange(std::move(questions))) {
    std::vector<double> &answer = answers.emplace_back();
    for (std::size_t i = 0; i < list.size(); i += Key().size())
      if (const auto shelf = shelves.find(key_at(&list[i])); shelf != shelves.end())
        append_with_length(answer, shelf->second);
      else
        answer.push_back(0);
  }
  answers = ranks::exchange(std::move(answers));

  std::vector<std::size_t> places(answers.size());
  std::vector<std::vector<Record>> found(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const double *shelf = &answers[asked[i]][places[asked[i]]];
    for (const double *record = shelf + 1; record != end_of(shelf); record = end_of(record))
      found[i].emplace_back(record + 1, end_of(record));
    places[asked[i]] += end_of(shelf) - shelf;
  }
  return found;
}

} // namespace convecta::internal
