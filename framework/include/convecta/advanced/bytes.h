// Numbers, texts and lists as little-endian bytes. Texts and lists follow their length.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace convecta {
inline namespace advanced {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

struct ByteWriter {
  void add(std::uint64_t count) {
    bytes.append(reinterpret_cast<const char *>(&count), sizeof count);
  }

  template <class List> void add_list(const List &list) {
    add(list.size());
    bytes.append(reinterpret_cast<const char *>(list.data()), list.size() * sizeof list[0]);
  }

  std::string bytes;
};

/// Throws std::out_of_range at the end of its bytes.
class ByteReader {
public:
  explicit ByteReader(std::string bytes) : bytes(std::move(bytes)) {}

  bool is_at_end() const { return place == bytes.size(); }

  std::uint64_t count() {
    std::uint64_t result = 0;
    copy(1, &result);
    return result;
  }

  template <class List> List list() {
    const std::uint64_t size = count();
    List result(std::min<std::uint64_t>(size, bytes.size()), typename List::value_type());
    copy(size, result.data());
    return result;
  }

private:
  template <class Item> void copy(std::uint64_t n, Item *items) {
    if (n > (bytes.size() - place) / sizeof(Item))
      throw std::out_of_range("A list is longer than its block.");
    place += bytes.copy(reinterpret_cast<char *>(items), n * sizeof(Item), place);
  }

  std::string bytes;
  std::size_t place = 0;
};

} // namespace advanced
} // namespace convecta
