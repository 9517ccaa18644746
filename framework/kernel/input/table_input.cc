#include "input/table_input.h"

#include "input/csv_table.h"
#include "input/reader.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/saved_text.h>

namespace convecta::internal {
namespace {

constexpr std::size_t most_table_megabytes = 100;

} // namespace

std::shared_ptr<const Table> read_table(Section &section) {
  if (section.table)
    return section.table;
  const Scope no_constants;
  Reader reader(section, no_constants);
  Parameters in(reader);
  const std::string path = reader.path("File", "A CSV file.", required);
  CsvRequest request = {{unquoted(in.text("Argument column", "Its heading or number.", "")),
                         unquoted(in.text("Value column", "Its heading or number.", ""))},
                        {}};
  if (const std::string mark =
          in.choice("Decimal mark", "That of the file.", {"auto", "point", "comma"});
      mark != "auto")
    request.decimal_mark = mark == "point" ? '.' : ',';
  const bool is_cubic =
      in.choice("Interpolation", "Between the rows.", {"linear", "monotone cubic"}) != "linear";
  const std::string outside =
      in.choice("Outside range", "Beyond the first and last row.", {"constant", "linear", "error"});
  section.reject_unread();

  auto [arguments, values] = read_csv_columns(
      read_input(path, most_table_megabytes, reader.origin_of("File")), path, request);
  return section.table =
             std::make_shared<const Table>(std::move(arguments), std::move(values), is_cubic,
                                           outside == "constant" ? Table::Outside::constant
                                           : outside == "linear" ? Table::Outside::linear
                                                                 : Table::Outside::error);
}

} // namespace convecta::internal
