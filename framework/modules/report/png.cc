#include "png.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <zlib.h>

#include <cstdint>

namespace convecta::report {
namespace {

std::string big_endian(std::uint32_t number) {
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16),
          static_cast<char>(number >> 8), static_cast<char>(number)};
}

std::string chunk(const std::string &type, const std::string &data) {
  const std::string named = type + data;
  return big_endian(data.size()) + named +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef *>(named.data()), named.size()));
}

} // namespace

std::string png_address(unsigned width, const std::vector<Colour> &pixels) {
  // Each row starts with the number of its filter, which here takes the difference from the left.
  std::vector<Bytef> rows(3 * pixels.size() + pixels.size() / width);
  auto next = rows.begin();
  for (std::size_t first = 0; first < pixels.size(); first += width) {
    *next++ = 1;
    for (std::size_t i = first; i < first + width; ++i)
      for (unsigned c = 0; c < 3; ++c)
        *next++ = pixels[i][c] - (i == first ? 0 : pixels[i - 1][c]);
  }
  uLongf size = compressBound(rows.size());
  std::string packed(size, 0);
  compress2(reinterpret_cast<Bytef *>(packed.data()), &size, rows.data(), rows.size(),
            Z_BEST_SPEED);
  packed.resize(size);

  const std::string eight_bit_colour = {8, 2, 0, 0, 0};
  const std::string file =
      "\x89PNG\r\n\x1a\n" +
      chunk("IHDR", big_endian(width) + big_endian(pixels.size() / width) + eight_bit_colour) +
      chunk("IDAT", packed) + chunk("IEND", "");
  using namespace boost::archive::iterators;
  using Base64 = base64_from_binary<transform_width<std::string::const_iterator, 6, 8>>;
  return "data:image/png;base64," + std::string(Base64(file.begin()), Base64(file.end())) +
         std::string((3 - file.size() % 3) % 3, '=');
}

} // namespace convecta::report
