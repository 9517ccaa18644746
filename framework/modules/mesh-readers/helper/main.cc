// read-mesh KIND FILE RESULT [NAME VALUE]...
// Puts a FileMesh into RESULT, or else a message, with exit status 2.
#include "readers.h"

#include <fstream>

int main(int argc, char **argv) {
  using namespace convecta;
  using namespace convecta::mesh_readers;
  const std::vector<std::string> words(argv, argv + argc);
  if (argc < 4)
    return 1;
  std::ofstream result(words[3], std::ios::binary);
  try {
    const FileMesh mesh =
        words[1] == "exodus" ? read_exodus(words[2])
                             : read_with_gmsh(words[1], words[2], {words.begin() + 4, words.end()});
    return result << mesh.bytes() << std::flush ? 0 : 1;
  } catch (const InputError &error) {
    // The caller knows the file's name, and the mesh here has none.
    result << std::string(error.what()).substr(std::string(": ").size());
  } catch (const std::string &message) {
    result << "Gmsh says: " << message;
  } catch (const std::exception &error) {
    result << "It cannot be read: " << error.what() << ".";
  }
  return 2;
}
