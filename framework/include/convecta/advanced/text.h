// Comparing, splitting and printing text.
#pragma once

#include <string>
#include <vector>

namespace convecta {
inline namespace advanced {

std::string trimmed(const std::string &text);

/// Lower case, with single spaces: the form in which entry and section names are compared.
std::string folded(const std::string &name);

/// folded(), with hyphens and underscores as spaces: the form in which model names are compared.
std::string folded_model(const std::string &name);

/// With an underscore for each ASCII character that is no letter or digit: a name as it is written
/// in an expression.
std::string identifier(const std::string &name);

/// The trimmed pieces between the separators that stand outside all parentheses.
std::vector<std::string> split(const std::string &text, const std::string &separators = ",;");

std::string joined(const std::vector<std::string> &items, const std::string &separator = ", ");
std::string in_quotes(const std::string &text);

/// As the content of an element or a quoted attribute, in HTML or XML.
std::string escaped_markup(const std::string &text);

/// A cell of a CSV file, quoted as in RFC 4180. An apostrophe keeps a spreadsheet from running a
/// name as a formula.
std::string csv_text(const std::string &name);

/// A row of a CSV file, with its line feed.
std::string csv_line(const std::vector<double> &row);

/// With its quotes.
std::string json_string(const std::string &text);

/// The candidate that the word is most likely a misspelling of; empty if none is close.
std::string nearest(const std::string &word, const std::vector<std::string> &candidates);

/// A sentence, with a space before it, that offers the nearest candidate or else lists them all.
std::string suggestion(const std::string &word, const std::vector<std::string> &candidates);

/// The shortest text that reads back as this number.
std::string exact_text(double number);

std::string formatted(const char *format, ...) __attribute__((format(printf, 1, 2)));

/// Sixteen hexadecimal digits, to name a text in a cache.
std::string hash_of(const std::string &text);

} // namespace advanced
} // namespace convecta
