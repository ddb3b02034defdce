#include "cli/maps/sidecars.hpp"

#include <eikonal/io/output_file.hpp>

#include "cli/maps/gdal.hpp"
#include "cli/outputs/own_files.hpp"

#include <list>
#include <set>

namespace cli {
namespace {

namespace fs = std::filesystem;

/// Whether a sidecar's name includes the map's extension, as t.tif.ovr does. It then belongs to
/// that map alone, while t.prj serves every map named t.
bool has_whole_name(const std::string& sidecar, const std::string& path) {
  return fs::path(sidecar).filename().string().starts_with(fs::path(path).filename().string());
}

/// The other maps of the same stem that would read such a sidecar.
Words namesakes_of(const std::string& path, const std::string& sidecar) {
  const bool has_world_file = !(file_beside(path, ".pgw") + file_beside(path, ".wld")).empty();
  std::string extensions =
      concat(".shp .asc .bil .bip .bsq .flt .sdat .dat .raw .bin .grd .rst .bt .las",
             has_world_file ? " .png" : "");
  if (extension_of(sidecar) == ".hdr") {
    extensions = ".bil .bip .bsq .flt .dat .raw .bin .img";
  } else if (extension_of(sidecar) == ".wld") {
    extensions = ".png .jpg .jpeg .jp2 .gif .bmp .tif .tiff";
  }
  Words maps;
  for (const std::string& extension : split(extensions, ' ')) {
    if (const std::string other = file_beside(path, extension);
        !other.empty() && !is_same_file(other, path)) {
      maps.push_back(other);
    }
  }
  return maps;
}

/// The existing sidecars that a GIS program would read along with the map at `path`.
std::set<std::string> sidecars_of(const std::string& path) {
  Words names;
  for (const char* suffix : {".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr",
                             ".msk.aux.xml", ".vat.dbf", ".vat.cpg", "-wal", "-shm", "-journal"}) {
    names.push_back(path + suffix);
  }
  if (std::error_code ignored; fs::is_regular_file(path, ignored)) {
    const std::string format = extension_of(path);
    if (is_among(format, ".tif .tiff")) {
      names.insert(names.end(), {file_beside(path, ".tfw"), file_beside(path, ".tifw")});
    } else if (is_among(format, ".asc .bil .bip .bsq")) {
      names.insert(names.end(), {file_beside(path, ".prj"), file_beside(path, ".stx")});
    }
    // ESRI ASCII is handled without GDAL, which is slow to start.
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

/// Whether a new sidecar would replace a header, or a .prj that describes another system.
bool contradicts(const ek::InputFile& sidecar) {
  const std::string extension = extension_of(sidecar.name);
  if (!fs::is_regular_file(sidecar.name) || extension != ".prj") {
    return fs::is_regular_file(sidecar.name) && extension == ".hdr";
  }
  const std::string old = coordinate_system(ek::read_file(sidecar.name).bytes).definition;
  return old.empty() || old != coordinate_system(sidecar.bytes).definition;
}

/// Refuses to write a sidecar that an input or a shapefile would also read, or that would change
/// the meaning of another map with the same stem.
void require_own_sidecar(const Arguments& arguments, const std::string& path,
                         const ek::InputFile& sidecar) {
  require_apart("a file that goes with " + path, sidecar.name, inputs_of(arguments));
  if (has_whole_name(sidecar.name, path) ||
      (fs::is_regular_file(sidecar.name) && ek::read_file(sidecar.name).bytes == sidecar.bytes)) {
    return;
  }
  // ER Mapper keeps the cells of t.ers in t, which may be any file.
  if (sidecar.name == fs::path(path).replace_extension() && fs::exists(sidecar.name) &&
      !fs::exists(path)) {
    refuse(path, " comes with a file that would replace ", sidecar.name, "; give it another name");
  }
  for (const std::string& other : namesakes_of(path, sidecar.name)) {
    const bool is_result =
        is_same_file(other, arguments.output) || is_same_file(other, arguments.nearest);
    if (is_input(arguments, other) || extension_of(other) == ".shp" ||
        (!is_result && contradicts(sidecar))) {
      refuse(path, " comes with files that could replace those of ",
             is_input(arguments, other) ? "the input" : other, "; give it another name");
    }
  }
}

/// The name that a file of the map at `path` has for the same map at `other`.
std::string renamed(const std::string& file, const std::string& path, const std::string& other) {
  const auto start = [&](const fs::path& map) {
    return (has_whole_name(file, path) ? map.filename() : map.stem()).string();
  };
  const std::string name = fs::path(file).filename().string();
  return name.starts_with(start(path))
             ? fs::path(other)
                   .replace_filename(start(other) + name.substr(start(path).size()))
                   .string()
             : file;
}

}  // namespace

void replace_map(const Arguments& arguments, const std::string& path,
                 const std::vector<ek::InputFile>& files) {
  // A GIS program looks for sidecars beside the name that it is given, so a link has two sets.
  Words maps{path};
  if (fs::is_symlink(path) && fs::is_regular_file(path)) {
    maps.push_back(resolved(path).string());
  }
  Words written;
  const auto is_written = [&](const std::string& name) {
    return std::ranges::any_of(written,
                               [&](const std::string& own) { return is_same_file(own, name); });
  };
  Words stale;
  std::list<ek::OutputFile> drafts;
  for (const std::string& map : maps) {
    for (const ek::InputFile& file : files) {
      const std::string name = map == path ? file.name : renamed(file.name, path, map);
      if (is_written(name)) {
        continue;
      }
      if (!is_same_file(name, map)) {
        require_own_sidecar(arguments, map, {file.bytes, name});
      }
      written.push_back(name);
      drafts.emplace_back(name).write(file.bytes);
      drafts.back().close();
    }
    std::ranges::copy_if(sidecars_of(map), std::back_inserter(stale), [&](const std::string& old) {
      return !is_input(arguments, old) &&
             (has_whole_name(old, map) || namesakes_of(map, old).empty());
    });
  }
  std::erase_if(stale, is_written);
  for (ek::OutputFile& draft : drafts) {
    draft.commit();
  }
  for (const std::string& old : stale) {
    fs::remove(old);
  }
  // The remaining sidecars were kept because they may belong to another map, so warn of them.
  for (const std::string& map : maps) {
    for (const std::string& other : sidecars_of(map)) {
      if (!is_written(other)) {
        say(arguments, "warning: ", other, " is left as it was, though it does not describe ", map);
      }
    }
  }
}

}  // namespace cli
