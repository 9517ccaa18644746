#include "app/commands/sweep/slurm_script.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

std::string shell_word(const std::string &text) {
  std::string word = "'";
  for (const char letter : text)
    word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

} // namespace

std::string slurm_script(const CommandLine &command_line, const std::filesystem::path &program,
                         const std::filesystem::path &folder, std::size_t n_rows) {
  const CommandLine::Sweep &options = command_line.sweep;
  const std::filesystem::path file = command_line.file.value_or("");
  std::vector<std::string> words = {file, "--output=" + folder.string(),
                                    "--ranks=" + std::to_string(options.ranks)};
  if (options.rows_file)
    words.push_back("--rows=" + *options.rows_file);
  for (const std::string &variation : options.variations)
    words.push_back("--vary=" + variation);
  for (const std::string &flag : command_line.flags_of_a_run())
    words.push_back(flag);

  std::string script = std::string(slurm_script_opening) +
                       "#SBATCH --job-name=" + identifier(file.stem()) +
                       formatted("\n#SBATCH --array=1-%zu", n_rows) +
                       (options.jobs ? formatted("%%%u", *options.jobs) : "") +
                       formatted("\n#SBATCH --ntasks=%u\ncd ", options.ranks) +
                       shell_word(std::filesystem::current_path()) + " || exit\nexec " +
                       shell_word(program) + " sweep";
  for (const std::string &word : words)
    script += " \\\n  " + shell_word(word);
  return script + " \\\n  --only \"$SLURM_ARRAY_TASK_ID\"\n";
}

} // namespace convecta::internal
