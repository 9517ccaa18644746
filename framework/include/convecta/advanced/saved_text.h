// Text and numbers as editors and spreadsheets save them.
#pragma once

#include <convecta/advanced/errors.h>

#include <optional>
#include <string_view>

namespace convecta {
inline namespace advanced {

/// UTF-8 with plain spaces and line feeds, from UTF-8, UTF-16, UTF-32 or else Windows-1252.
std::string decoded_text(const std::string &bytes, const std::string &path);

/// The length of the minus sign that the text starts with, in ASCII or Unicode; 0 if there is none.
std::size_t minus_length(std::string_view text);
/// Takes a number without a sign from the start of the text. Its exponent may be Fortran's d.
std::optional<double> take_number(std::string_view &text);
/// None unless the whole text is one finite number.
std::optional<double> parse_number(std::string_view text);

/// Without the quotes that a user may have put around it.
std::string unquoted(const std::string &text);

} // namespace advanced
} // namespace convecta
