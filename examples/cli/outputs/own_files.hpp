#pragma once

// No output may replace an input, or another output.

#include "cli/text.hpp"

#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace cli {

/// The absolute path with symbolic links followed, even to a file that does not exist yet.
inline std::filesystem::path resolved(std::filesystem::path path) {
  namespace fs = std::filesystem;
  std::error_code error;
  for (int hop = 0; hop < 40 && fs::is_symlink(path, error); ++hop) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : whole;
}

/// A terminal or /dev/null never counts as the same file, so several outputs may share it.
inline bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code error;
  return !std::filesystem::is_character_file(a, error) &&
         (std::filesystem::equivalent(a, b, error) || resolved(a) == resolved(b));
}

/// The file in the name of a GDAL subdataset, such as NETCDF:wind.nc:u; empty for other names.
inline std::string file_of_part(const std::string& name) {
  std::error_code ignored;
  const Words words = split(name, ':');
  if (is_among(lower_case(words.front()), "netcdf hdf5 hdf4_sds hdf4_eos gtiff_dir gpkg") &&
      !std::filesystem::exists(name, ignored)) {
    for (std::size_t k = 1; k < words.size(); ++k) {
      if (std::filesystem::is_regular_file(trimmed(words[k]), ignored)) {
        return trimmed(words[k]);
      }
    }
  }
  return "";
}

using NamedPaths = std::vector<std::pair<std::string, std::string>>;

inline NamedPaths inputs_of(const Arguments& arguments) {
  NamedPaths inputs{{"the input", arguments.input},
                    {"--seeds", arguments.seeds},
                    {"--coordinates", arguments.coordinates},
                    {"--source-file", arguments.sources.node_file},
                    {"--source-at-file", arguments.sources.position_file},
                    {"--source-mask", arguments.sources.mask},
                    {"--receiver-file", arguments.receivers.node_file},
                    {"--receiver-at-file", arguments.receivers.position_file},
                    {"--potential", number_in(arguments.potential) ? "" : arguments.potential},
                    {"--initial", number_in(arguments.initial) ? "" : arguments.initial},
                    {"--heights", arguments.heights}};
  for (const auto& [flag, words] : {std::pair("--metric", arguments.metric),
                                    {"--drift", arguments.drift},
                                    {"--speed", {arguments.speeds}},
                                    {"--along", {arguments.along}},
                                    {"--across", {arguments.across}}}) {
    for (const std::string& word : words) {
      inputs.emplace_back(flag, number_in(word) ? "" : word);
    }
  }
  for (auto& [flag, path] : inputs) {
    path = path == "-" ? "/dev/stdin" : path;
    path = file_of_part(path).empty() ? path : file_of_part(path);
  }
  std::erase_if(inputs, [](const auto& input) {
    std::error_code ignored;
    return !std::filesystem::is_regular_file(input.second, ignored);
  });
  return inputs;
}

inline void require_apart(const std::string& flag, const std::string& path,
                          const NamedPaths& others) {
  for (const auto& [other, taken] : others) {
    if (is_same_file(path, taken)) {
      refuse(flag, " is '", path, "', the same file as ", other, "; write to another");
    }
  }
}

inline void require_own_outputs(const Arguments& arguments) {
  NamedPaths taken = inputs_of(arguments);
  for (const auto& [flag, path] :
       NamedPaths{{"--output", arguments.field_path()},
                  {"--table", arguments.table_path()},
                  {"--paths", arguments.paths},
                  {"--nearest", arguments.nearest},
                  {"--jacobian", arguments.jacobian},
                  {"--plot", arguments.plot == "-" ? "" : arguments.plot}}) {
    if (!path.empty()) {
      const std::string file = is_standard_output(path) ? "/dev/stdout" : path;
      require_apart(flag, file, taken);
      taken.emplace_back(flag, file);
    }
  }
}

}  // namespace cli
