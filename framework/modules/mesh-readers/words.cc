#include "words.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <charconv>

namespace convecta::mesh_readers {
namespace {

bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

} // namespace

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

std::string_view Words::peek() {
  while (place < text.size() && is_blank(text[place]))
    ++place;
  return text.substr(place, std::find_if(text.begin() + place, text.end(), is_blank) -
                                text.begin() - place);
}

std::string_view Words::word(const char *wanted) {
  const std::string_view next = peek();
  if (next.empty())
    refuse(formatted("The file ends where %s should follow.", wanted));
  place += next.size();
  return next;
}

std::int64_t Words::integer(const char *wanted) {
  const std::string_view next = word(wanted);
  if (const std::optional<std::int64_t> value = parse_integer(next))
    return *value;
  refuse(in_quotes(std::string(next.substr(0, 40))) +
         formatted(" stands where %s should be a whole number.", wanted));
}

double Words::number(const char *wanted) {
  const std::string_view next = word(wanted);
  if (const std::optional<double> value = parse_number(next))
    return *value;
  refuse(in_quotes(std::string(next.substr(0, 40))) +
         formatted(" stands where %s should be a number.", wanted));
}

std::size_t Words::count(const char *wanted) {
  const std::int64_t value = integer(wanted);
  if (value < 0 || static_cast<std::size_t>(value) > text.size() - place)
    refuse(formatted("The file is too short for %s, %jd.", wanted, std::intmax_t{value}));
  return value;
}

std::string_view Words::rest_of_line() {
  const std::string_view line = text.substr(place, text.find('\n', place) - place);
  place = std::min(place + line.size() + 1, text.size());
  return line;
}

std::string_view Words::bytes(std::size_t size) {
  if (size > text.size() - place)
    refuse("The file ends inside its binary data.");
  place += size;
  return text.substr(place - size, size);
}

void Words::refuse(const std::string &why) const {
  mesh.refuse(why, 1 + std::count(text.begin(), text.begin() + place, '\n'));
}

bool has_vtk_header(const MeshFile &file) { return folded(file.bytes.substr(0, 5)) == "# vtk"; }

std::string_view first_word(const MeshFile &file) {
  const FileMesh mesh = {file.path, ""};
  Words in(file.bytes, mesh);
  while (in.peek().substr(0, 1) == "#" && !has_vtk_header(file))
    in.rest_of_line();
  return in.peek();
}

} // namespace convecta::mesh_readers
