// A libFuzzer target for every parser. The environment variable EIKONAL_FUZZ_NAME is the name that
// the bytes are read under, which chooses the parser. Only FileError may come out.

#include <eikonal/io.hpp>

#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const chosen = std::getenv("EIKONAL_FUZZ_NAME");
  const std::string name = chosen != nullptr ? chosen : "any";
  try {
    if (name.ends_with(".mtx")) {
      eikonal::read_matrix_market(eikonal::InputFile({data, size}, name));
    } else {
      const auto geometry = eikonal::read_geometry(eikonal::InputFile({data, size}, name));
      eikonal::detail::validate(geometry.faces, geometry.points.rows());
      if (!geometry.points.allFinite()) {
        std::abort();
      }
    }
  } catch (const eikonal::FileError&) {
    return 0;
  }
  return 0;
}
