#include "cli/maps/sidecars.hpp"

#include <eikonal/io/output_file.hpp>

#include "cli/maps/gdal.hpp"
#include "cli/outputs/own_files.hpp"

#include <list>
#include <set>

namespace cli {
namespace {

namespace fs = std::filesystem;

/// Such a sidecar as t.tif.ovr belongs to one map. One like t.prj serves any map named t.
bool has_whole_name(const std::string& sidecar, const std::string& path) {
  return fs::path(sidecar).filename().string().starts_with(fs::path(path).filename().string());
}

/// The other maps that look for sidecars under the same stem.
Words namesakes_of(const std::string& path) {
  Words maps;
  const bool has_world_file = !(file_beside(path, ".pgw") + file_beside(path, ".wld")).empty();
  for (const std::string& extension :
       split(concat(".shp .asc .bil .bip .bsq .flt .sdat .dat .raw .bin .grd .rst .bt .las",
                    has_world_file ? " .png" : ""),
             ' ')) {
    if (const std::string other = file_beside(path, extension);
        !other.empty() && !is_same_file(other, path)) {
      maps.push_back(other);
    }
  }
  return maps;
}

/// All that a GIS program would read along with the path as it is now.
std::set<std::string> sidecars_of(const std::string& path) {
  Words names;
  for (const char* suffix : {".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr",
                             ".msk.aux.xml", ".vat.dbf", ".vat.cpg", "-wal", "-shm", "-journal"}) {
    names.push_back(path + suffix);
  }
  if (std::error_code ignored; fs::is_regular_file(path, ignored)) {
    const std::string format = extension_of(path);
    for (const std::string& extension :
         split(is_among(format, ".tif .tiff")            ? ".tfw .tifw"
               : is_among(format, ".asc .bil .bip .bsq") ? ".prj .stx"
                                                         : "",
               ' ')) {
      names.push_back(extension.empty() ? "" : file_beside(path, extension));
    }
    // Our own format needs no GDAL, which is slow to start.
    for (const std::string& listed : format == ".asc" ? Words() : gdal::files_of(path)) {
      const fs::path name = fs::path(listed).filename();
      if (name.stem() == fs::path(path).stem() || has_whole_name(listed, path)) {
        names.push_back(fs::path(path).replace_filename(name).string());
      }
    }
  }
  std::erase_if(names, [&](const std::string& name) {
    std::error_code ignored;
    return !fs::is_regular_file(name, ignored) || is_same_file(name, path);
  });
  return {names.begin(), names.end()};
}

bool is_input(const Arguments& arguments, const std::string& path) {
  return std::ranges::any_of(inputs_of(arguments),
                             [&](const auto& input) { return is_same_file(path, input.second); });
}

/// An input keeps its sidecars, and so does a shapefile, which cannot be a result of ours.
void require_own_sidecar(const Arguments& arguments, const std::string& path,
                         const ek::InputFile& sidecar) {
  require_apart("a file that goes with " + path, sidecar.name, inputs_of(arguments));
  if (has_whole_name(sidecar.name, path) ||
      (fs::is_regular_file(sidecar.name) && ek::read_file(sidecar.name).bytes == sidecar.bytes)) {
    return;
  }
  for (const std::string& other : namesakes_of(path)) {
    if (is_input(arguments, other) || extension_of(other) == ".shp") {
      refuse(path, " comes with files that could replace those of ",
             is_input(arguments, other) ? "the input" : other, "; give it another name");
    }
  }
}

}  // namespace

void replace_map(const Arguments& arguments, const std::string& path,
                 const std::vector<ek::InputFile>& files) {
  std::set<std::string> stale = sidecars_of(path);
  std::list<ek::OutputFile> drafts;
  for (const ek::InputFile& file : files) {
    std::erase_if(stale, [&](const std::string& old) { return is_same_file(old, file.name); });
    if (!is_same_file(file.name, path)) {
      require_own_sidecar(arguments, path, file);
    }
    drafts.emplace_back(file.name).write(file.bytes);
    drafts.back().close();
  }
  for (ek::OutputFile& draft : drafts) {
    draft.commit();
  }
  const Words namesakes = namesakes_of(path);
  for (const std::string& old : stale) {
    if (!is_input(arguments, old) && (has_whole_name(old, path) || namesakes.empty())) {
      fs::remove(old);
    }
  }
  // What is left may be another map's, or was never that of a file which is replaced.
  for (const std::string& other : sidecars_of(path)) {
    if (std::ranges::none_of(files,
                             [&](const auto& own) { return is_same_file(own.name, other); })) {
      say(arguments, "warning: ", other, " is left as it was, though it does not describe ", path);
    }
  }
}

}  // namespace cli
