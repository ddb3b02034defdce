#pragma once

// A node of the boundary keeps its time, and would hold up an earlier front. So a source with a
// time of its own is left out if another reaches it before that.

#include "cli/inputs/places.hpp"

#include <functional>
#include <map>
#include <span>
#include <vector>

namespace cli {

/// The values at all nodes from some sources, as far as a time.
using SolveUntil = std::function<Eigen::VectorXd(const Places& sources, double time)>;

struct FirstArrivals {
  Places sources;
  /// The library counts the nodes of the sources, and then their positions. For each, this is its
  /// number had none been left out.
  std::vector<Index> numbers;
};

/// For each source, whether it is overrun. This takes a partial solve for each distinct time.
inline std::vector<bool> find_overrun(std::span<const Place> sources, const SolveUntil& solve) {
  std::multimap<double, std::size_t> by_start;
  Places earlier;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    if (const auto& start = sources[k].start; start && !sources[k].nodes.empty()) {
      by_start.emplace(*start, k);
    } else {
      earlier.push_back(sources[k]);
    }
  }
  std::vector<bool> is_overrun(sources.size());
  for (auto next = by_start.begin(); next != by_start.end();) {
    const double start = next->first;
    const Eigen::VectorXd reached = earlier.empty() ? Eigen::VectorXd() : solve(earlier, start);
    for (; next != by_start.end() && next->first == start; ++next) {
      const Place& source = sources[next->second];
      is_overrun[next->second] = reached.size() > 0 && reached[source.nodes[0]] < start;
      if (!is_overrun[next->second]) {
        earlier.push_back(source);
      }
    }
  }
  return is_overrun;
}

inline FirstArrivals first_arrivals(std::span<const Place> sources, const SolveUntil& solve) {
  const std::vector<bool> is_overrun = find_overrun(sources, solve);
  FirstArrivals result;
  Index count = 0;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    for (std::size_t node = 0; node < sources[k].nodes.size(); ++node, ++count) {
      result.numbers.insert(result.numbers.end(), is_overrun[k] ? 0 : 1, count);
    }
    result.sources.insert(result.sources.end(), is_overrun[k] ? 0 : 1, sources[k]);
  }
  for (const Place& source : sources) {
    if (source.nodes.empty()) {
      result.numbers.push_back(count++);
    }
  }
  return result;
}

}  // namespace cli
