#include <convecta/advanced/saved_text.h>

#include <convecta/advanced/text.h>

#include <iconv.h>

#include <charconv>

namespace convecta {
inline namespace advanced {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> converted(std::string bytes, const char *encoding) {
  std::string text(3 * bytes.size(), 0);
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw RunError(std::string("The C library cannot convert from ") + encoding + ".");
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// Wide text without a byte-order mark shows by the zero in an ASCII character at its start.
const char *wide_encoding(std::string_view bytes) {
  for (const auto &[mark, encoding] : {std::pair("\xFF\xFE\0\0"sv, "UTF-32LE"),
                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                       {"\xFF\xFE"sv, "UTF-16LE"},
                                       {"\xFE\xFF"sv, "UTF-16BE"}})
    if (bytes.substr(0, mark.size()) == mark)
      return encoding;
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  return nullptr;
}

std::string with_plain_spaces(std::string_view text) {
  static const std::vector<std::pair<std::string_view, std::string_view>> changes = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\x1A", ""},
      {"\uFEFF", ""},   {"\u200B", ""},  {"\u00A0", " "}, {"\u2007", " "},
      {"\u2009", " "},  {"\u202F", " "}, {"\u3000", " "}};
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const auto change = text[0] >= ' ' && text[0] <= '~'
                            ? changes.end()
                            : std::find_if(changes.begin(), changes.end(), [&](const auto &pair) {
                                return text.substr(0, pair.first.size()) == pair.first;
                              });
    result += change == changes.end() ? text.substr(0, 1) : change->second;
    text.remove_prefix(change == changes.end() ? 1 : change->first.size());
  }
  return result;
}

} // namespace

std::string decoded_text(const std::string &bytes, const std::string &path) {
  const char *wide = wide_encoding(bytes);
  std::optional<std::string> text = converted(bytes, wide != nullptr ? wide : "UTF-8");
  for (const char *fallback : {"WINDOWS-1252", "ISO-8859-1"})
    if (!text && wide == nullptr)
      text = converted(bytes.substr(bytes.rfind("\uFEFF", 0) == 0 ? 3 : 0), fallback);
  if (!text || text->find('\0') != std::string::npos)
    throw InputError({path, 0, ""},
                     "This is no text file, or it is damaged. Save it as plain text in UTF-8.");
  return with_plain_spaces(*text);
}

std::size_t minus_length(std::string_view text) {
  for (const std::string_view minus : {"-"sv, "\u2212"sv, "\u2013"sv})
    if (text.substr(0, minus.size()) == minus)
      return minus.size();
  return 0;
}

std::optional<double> take_number(std::string_view &text) {
  const auto end_of_digits = [&](std::size_t start, const char *digits) {
    return std::min(text.find_first_not_of(digits, start), text.size());
  };
  std::size_t end = end_of_digits(0, "0123456789.");
  std::string plain(text.substr(0, end));
  if (end < text.size() && "eEdD"sv.find(text[end]) != std::string::npos) {
    const std::size_t minus = minus_length(text.substr(end + 1));
    const std::size_t start = end + 1 + (text.substr(end + 1, 1) == "+" ? 1 : minus),
                      last = end_of_digits(start, "0123456789");
    if (last > start) {
      plain.append(minus > 0 ? "e-" : "e").append(text.substr(start, last - start));
      end = last;
    }
  }
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc() || stop != plain.data() + plain.size())
    return std::nullopt;
  text.remove_prefix(end);
  return value;
}

std::optional<double> parse_number(std::string_view text) {
  const std::size_t minus = minus_length(text);
  text.remove_prefix(text.substr(0, 1) == "+" ? 1 : minus);
  const std::optional<double> value = take_number(text);
  return value && text.empty() ? std::optional(minus > 0 ? -*value : *value) : std::nullopt;
}

std::string unquoted(const std::string &text) {
  const bool is_quoted =
      text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

} // namespace advanced
} // namespace convecta
