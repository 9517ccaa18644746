#include "runtime/directory.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>
#include <cmath>

namespace convecta::internal {
namespace {

using Mail = std::vector<std::vector<double>>;

/// Adds a key to the mail for its home, and returns that rank.
unsigned address(Mail &mail, const Key &key) {
  const unsigned home = (KeyHash()(key) >> 32) % mail.size();
  mail[home].insert(mail[home].end(), key.begin(), key.end());
  return home;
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

SharedKeys::SharedKeys(const std::vector<Key> &keys) : entries(ranks::count()) {
  Mail mail(ranks::count());
  for (unsigned i = 0; i < keys.size(); ++i)
    entries[address(mail, keys[i])].push_back(i);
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

Directory::Directory(const std::vector<std::pair<Key, Record>> &postings) {
  Mail mail(ranks::count());
  for (const auto &[key, record] : postings)
    append_with_length(mail[address(mail, key)], record);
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
  std::vector<unsigned> homes(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    homes[i] = address(questions, keys[i]);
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
    const double *shelf = &answers[homes[i]][places[homes[i]]];
    for (const double *record = shelf + 1; record != end_of(shelf); record = end_of(record))
      found[i].emplace_back(record + 1, end_of(record));
    places[homes[i]] += end_of(shelf) - shelf;
  }
  return found;
}

} // namespace convecta::internal
