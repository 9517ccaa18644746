#include "output/checkpoint_file.h"

#include <convecta/advanced/bytes.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <boost/crc.hpp>

#include <fcntl.h>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view signature = "Convecta restart";
constexpr std::uint64_t format_version = 1;
/// Cells are stored in blocks of about this many bytes, which the reading ranks share out.
constexpr std::size_t block_size = 1 << 20;

std::uint32_t checksum(const std::string &bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

std::string encoded_head(const Archive &archive) {
  ByteWriter body, head = {std::string(signature)};
  const auto add_all = [&](const auto &entries) {
    body.add(entries.size());
    for (const auto &[name, list] : entries) {
      body.add_list(name);
      body.add_list(list);
    }
  };
  add_all(archive.numbers);
  add_all(archive.texts);
  head.add(format_version);
  head.add(body.bytes.size());
  head.add(checksum(body.bytes));
  return head.bytes + body.bytes;
}

Archive decoded_archive(ByteReader body) {
  Archive archive;
  for (std::uint64_t n = body.count(); n > 0; --n) {
    const auto name = body.list<std::string>();
    archive.numbers[name] = body.list<std::vector<double>>();
  }
  for (std::uint64_t n = body.count(); n > 0; --n) {
    const auto name = body.list<std::string>();
    archive.texts[name] = body.list<std::string>();
  }
  return archive;
}

class CheckpointReader {
public:
  CheckpointReader(const fs::path &path, const Origin &asked_at)
      : path(path), asked_at(asked_at), file(path, std::ios::binary) {
    std::error_code error;
    size = fs::file_size(path, error);
    if (!file || error)
      throw InputError(asked_at, "Cannot read a checkpoint " + in_quotes(path) + ".");
  }

  SavedState read(bool is_whole) {
    if (const std::string start = next(std::min(size, signature.size()));
        signature.substr(0, start.size()) != start)
      refuse("is no checkpoint of Convecta.");
    if (const std::uint64_t version = next_count(); version != format_version)
      refuse(formatted("has format version %ju, which this release does not know.",
                       std::uintmax_t{version}));
    const std::uint64_t length = next_count();
    SavedState state = {decoded_archive(checked(length, next_count())), {}};

    const Archive &archive = state.archive;
    for (const double count : archive.numbers.at("cells/components")) {
      state.cells.field_names.push_back(
          archive.texts.at(formatted("cells/field %zu", state.cells.field_names.size())));
      state.cells.n_components.push_back(static_cast<unsigned>(count));
    }
    const std::vector<double> &blocks = archive.numbers.at("cells/blocks");
    for (std::size_t i = 0; i < blocks.size(); i += 2)
      if (!is_whole && i / 2 % ranks::count() != ranks::mine())
        place += std::lround(blocks[i]);
      else
        for (ByteReader block = checked(std::lround(blocks[i]), std::lround(blocks[i + 1]));
             !block.is_at_end();)
          state.cells.records.push_back(block.list<Record>());
    return state;
  }

private:
  [[noreturn]] void refuse(const std::string &why) const {
    const fs::path previous = previous_checkpoint(path);
    throw InputError(
        asked_at, in_quotes(path) + " " + why +
                      (fs::exists(previous)
                           ? " Move it away to use the one before it, " + in_quotes(previous) + "."
                           : ""));
  }

  std::string next(std::size_t count) {
    if (place > size || count > size - place)
      refuse("is cut short.");
    std::string bytes(count, 0);
    if (!file.seekg(static_cast<std::streamoff>(place))
             .read(bytes.data(), static_cast<std::streamsize>(count)))
      refuse("cannot be read.");
    place += count;
    return bytes;
  }

  std::uint64_t next_count() {
    std::uint64_t count = 0;
    next(sizeof count).copy(reinterpret_cast<char *>(&count), sizeof count);
    return count;
  }

  ByteReader checked(std::size_t count, std::uint64_t expected) {
    std::string bytes = next(count);
    if (checksum(bytes) != expected)
      refuse("is damaged.");
    return ByteReader(std::move(bytes));
  }

  const fs::path &path;
  const Origin &asked_at;
  std::ifstream file;
  std::size_t size = 0, place = 0;
};

void write_draft(const fs::path &draft, const SavedState &state) {
  std::vector<std::string> blocks;
  for (const Record &record : state.cells.records) {
    if (blocks.empty() || blocks.back().size() > block_size)
      blocks.emplace_back();
    ByteWriter writer;
    writer.add_list(record);
    blocks.back() += writer.bytes;
  }
  std::vector<double> table;
  std::size_t own_size = 0;
  for (const std::string &block : blocks) {
    table.insert(table.end(), {static_cast<double>(block.size()), 1.0 * checksum(block)});
    own_size += block.size();
  }

  Archive archive = state.archive;
  archive.numbers["cells/blocks"] = ranks::gather(table);
  archive.numbers["cells/components"].assign(state.cells.n_components.begin(),
                                             state.cells.n_components.end());
  for (std::size_t f = 0; f < state.cells.field_names.size(); ++f)
    archive.texts[formatted("cells/field %zu", f)] = state.cells.field_names[f];
  if (ranks::is_first()) {
    blocks.insert(blocks.begin(), encoded_head(archive));
    own_size += blocks[0].size();
  }
  const std::size_t offset = ranks::sum_before(own_size);
  ranks::on_first([&] { write_at(draft, O_WRONLY | O_CREAT | O_TRUNC, 0, {}, true); });
  ranks::together([&] { write_at(draft, O_WRONLY, offset, blocks, true); });
}

} // namespace

fs::path previous_checkpoint(const fs::path &path) { return path.string() + ".previous"; }

fs::path checkpoint_of_earlier_run(const fs::path &path) { return path.string() + ".earlier-run"; }

void set_checkpoints_aside(const fs::path &path) {
  for (const fs::path &old : {previous_checkpoint(path), path})
    if (fs::exists(old))
      fs::rename(old, checkpoint_of_earlier_run(path));
}

void write_checkpoint(const fs::path &path, const SavedState &state) {
  const fs::path draft = path.string() + ".part";
  try {
    write_draft(draft, state);
    ranks::on_first([&] {
      if (fs::exists(path))
        fs::rename(path, previous_checkpoint(path));
      fs::rename(draft, path);
      write_at(fs::absolute(path).parent_path(), O_RDONLY, 0, {}, true);
    });
  } catch (const RunError &error) {
    std::error_code ignored;
    fs::remove(draft, ignored);
    throw RunError("Cannot write the checkpoint " + in_quotes(path) + ": " + error.what() +
                   ". Earlier checkpoints are unharmed.");
  }
}

SavedState read_checkpoint(const fs::path &path, const Origin &asked_at) {
  SavedState state;
  ranks::together([&] { state = CheckpointReader(path, asked_at).read(false); });
  return state;
}

SavedState read_whole_checkpoint(const fs::path &path, const Origin &asked_at) {
  return CheckpointReader(path, asked_at).read(true);
}

} // namespace convecta::internal
