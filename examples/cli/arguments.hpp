#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cli {

using Words = std::vector<std::string>;

/// Everything that the command line can say. Each command reads its own part.
struct Arguments {
  int threads = 0;
  bool quiet = false;

  std::string input;
  Words columns;
  std::string delimiter;
  std::string decimal;
  std::optional<bool> header;
  bool json = false;

  std::string output;
  std::string plot;

  std::vector<std::int64_t> sources;
  Words source_positions;
  std::string source_file;
  std::string source_position_file;
  std::string potential = "1";
  std::string initial = "0";

  std::string graph = "auto";
  std::string graph_order;
  std::string kernel;
  std::optional<double> epsilon;
  std::optional<std::int64_t> neighbors;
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

  std::string seeds;
  std::optional<double> contrast;
  int smoothing = 6;
  std::int64_t patch_radius = 0;

  std::string label_column = "label";
  Words priors;
  bool standardize = false;

  std::string shape = "ball";
  std::int64_t dimension = 2;
  double nu = 0.5;
  std::vector<std::int64_t> sizes{2000, 4000, 8000, 16'000};
  int repeats = 3;
  std::uint64_t seed = 0;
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
