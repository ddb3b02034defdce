#pragma once

// A boundary node keeps its start time, and so would block a front that arrives earlier. A source
// is called overrun if another source's front reaches it before its start, and is then left out.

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
  /// The library numbers all source nodes first, and then the point sources. For each of its
  /// numbers, this is the number that it would be if no source were left out.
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
