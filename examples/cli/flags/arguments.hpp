#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cli {

using Words = std::vector<std::string>;

inline bool is_standard_output(const std::string& path) {
  return path == "-" || path == "/dev/stdout" || path == "/dev/fd/1" || path == "/proc/self/fd/1";
}

/// The ways to give sources, or receivers.
struct PlaceFlags {
  Words nodes;
  Words positions;
  std::string node_file;
  std::string position_file;
  std::string mask;

  [[nodiscard]] bool has_any() const {
    return !nodes.empty() || !positions.empty() || !(node_file + position_file + mask).empty();
  }
};

/// Everything that the command line can say. Each command reads its own part.
struct Arguments {
  int threads = 0;
  bool quiet = false;

  std::string input;
  Words columns;
  std::string delimiter;
  std::string decimal;
  std::optional<bool> header;
  bool edges = false;
  bool directed = false;
  std::string coordinates;
  bool costs = false;
  bool degrees = false;
  bool json = false;

  std::string output;
  std::string plot;
  std::string table;
  std::string paths;
  std::string nearest;
  std::string jacobian;

  PlaceFlags sources;
  PlaceFlags receivers;
  std::string potential = "1";
  std::string initial = "0";
  std::string speeds;
  std::string along;
  std::string across;

  std::string graph = "auto";
  std::string graph_order;
  std::string kernel;
  std::optional<double> epsilon;
  std::optional<std::int64_t> neighbors;
  std::int64_t candidates = 0;
  std::optional<double> weld;
  std::optional<double> max_distance;

  double time = 0.5;
  std::optional<double> time_step;
  std::string scheme = "forward";
  std::vector<double> snapshots;

  std::vector<double> spacing;
  std::vector<double> origin;
  std::vector<std::size_t> periodic;
  std::string order = "high";
  Words metric;
  Words drift;
  std::string corners;
  bool walk = false;
  std::string heights;
  std::optional<double> speed;

  std::string seeds;
  std::optional<double> contrast;
  int smoothing = 6;
  std::int64_t patch_radius = 0;

  std::string label_column = "label";
  Words unknown;
  Words priors;
  bool standardize = false;

  std::string shape = "ball";
  std::int64_t dimension = 2;
  double nu = 0.5;
  std::vector<std::int64_t> sizes;
  int repeats = 3;
  std::uint64_t seed = 0;

  [[nodiscard]] bool chooses_graph() const {
    return graph != "auto" || !kernel.empty() || epsilon || neighbors;
  }

  // Standard output is "-". By default it gets the table if there are receivers, else the field.
  [[nodiscard]] std::string field_path() const {
    return output.empty() && !receivers.has_any() && !is_standard_output(nearest) ? "-" : output;
  }
  [[nodiscard]] std::string table_path() const {
    const bool is_taken = is_standard_output(output) || is_standard_output(paths) ||
                          is_standard_output(nearest) || is_standard_output(jacobian);
    return table.empty() && receivers.has_any() && !is_taken ? "-" : table;
  }
};

// The commands. They throw `std::invalid_argument` for misuse, and anything else for failure.
void info(const Arguments& arguments);
void distance(const Arguments& arguments);
void evolve(const Arguments& arguments);
void travel_time(const Arguments& arguments);
void segment(const Arguments& arguments);
void classify(const Arguments& arguments);
void converge(const Arguments& arguments);

}  // namespace cli
