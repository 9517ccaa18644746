#include <convecta/advanced/text.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <numeric>

namespace convecta {
inline namespace advanced {
namespace {

/// The number of insertions, deletions, changes and swaps of neighbours that turn a into b.
std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

} // namespace

std::string trimmed(const std::string &text) {
  const char *const blanks = " \t\r\n\f\v";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string folded(const std::string &name) {
  std::string result;
  for (const unsigned char c : trimmed(name))
    if (std::isspace(c) == 0)
      result += static_cast<char>(std::tolower(c));
    else if (result.back() != ' ')
      result += ' ';
  return result;
}

std::string folded_model(const std::string &name) {
  std::string spaced = name;
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return c == '-' || c == '_'; }, ' ');
  return folded(spaced);
}

std::string identifier(const std::string &name) {
  std::string result = name;
  std::replace_if(
      result.begin(), result.end(), [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; },
      '_');
  return result;
}

std::vector<std::string> split(const std::string &text, const std::string &separators) {
  if (trimmed(text).empty())
    return {};
  std::vector<std::string> pieces(1);
  int depth = 0;
  for (const char c : text) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth == 0 && separators.find(c) != std::string::npos)
      pieces.emplace_back();
    else
      pieces.back() += c;
  }
  std::transform(pieces.begin(), pieces.end(), pieces.begin(), trimmed);
  return pieces;
}

std::string joined(const std::vector<std::string> &items, const std::string &separator) {
  std::string result;
  for (std::size_t i = 0; i < items.size(); ++i)
    result += (i == 0 ? "" : separator) + items[i];
  return result;
}

std::string in_quotes(const std::string &text) { return '"' + text + '"'; }

std::string escaped_markup(const std::string &text) {
  std::string result;
  for (const char c : text)
    if (std::string_view("&<>\"'").find(c) != std::string::npos)
      result += formatted("&#%d;", c);
    else
      result += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
  return result;
}

std::string csv_text(const std::string &name) {
  std::string text = name.find_first_of("=+-@") == 0 ? "'" + name : name;
  if (text.find_first_of(",;\"\t\r") == std::string::npos)
    return text;
  for (std::size_t i = 0; (i = text.find('"', i)) != std::string::npos; i += 2)
    text.insert(i, 1, '"');
  return in_quotes(text);
}

std::string csv_line(const std::vector<double> &row) {
  std::string cells;
  for (std::size_t i = 0; i < row.size(); ++i)
    cells += (std::isnan(row[i]) ? "nan" : formatted("%.15g", row[i])) +
             (i + 1 < row.size() ? "," : "\n");
  return cells;
}

std::string json_string(const std::string &text) {
  std::string result;
  for (const char c : text)
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
      result += formatted("\\u%04x", c);
    else
      result += c;
  return '"' + result + '"';
}

std::string nearest(const std::string &word, const std::vector<std::string> &candidates) {
  std::string best;
  std::size_t least = (word.size() + 1) / 3 + 1;
  for (const std::string &candidate : candidates) {
    if (std::max(word.size(), candidate.size()) > 200)
      continue;
    const std::size_t distance = edit_distance(folded(word), folded(candidate));
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(const std::string &word, const std::vector<std::string> &candidates) {
  if (candidates.empty())
    return "";
  const std::string best = nearest(word, candidates);
  return best.empty() ? " The choices are: " + joined(candidates) + "."
                      : " Did you mean " + in_quotes(best) + "?";
}

std::string exact_text(double number) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), number).ptr};
}

std::string formatted(const char *format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  std::string result(std::vsnprintf(nullptr, 0, format, arguments), '\0');
  va_end(arguments);
  va_start(arguments, format);
  std::vsnprintf(result.data(), result.size() + 1, format, arguments);
  va_end(arguments);
  return result;
}

std::string hash_of(const std::string &text) {
  return formatted("%016zx", std::hash<std::string>()(text));
}

} // namespace advanced
} // namespace convecta
