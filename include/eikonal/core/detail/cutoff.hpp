#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace eikonal::detail {

inline void validate(const StationaryOptions& options, Index nodes) {
  if (std::isnan(options.max_distance)) {
    refuse("max_distance is nan; it must be a number, or +infinity for no limit");
  }
  if (!(options.p >= 1)) {
    refuse("p is ", options.p, "; it must be at least 1, or +infinity");
  }
  require_nodes("targets", options.targets, nodes);
  thread_count(options.threads);
}

/// Decides when a solver that settles values in increasing order may stop, and reports its
/// progress. `value(node)` gives the present value of a node.
class Cutoff {
 public:
  Cutoff(double max_distance, std::vector<Index> targets, const Meter& meter = {}, Index nodes = 0)
      : max_distance_(max_distance), targets_(std::move(targets)), meter_(meter), nodes_(nodes) {}

  /// A cut-off that reports to the same meter, but never stops the solver.
  [[nodiscard]] Cutoff unlimited() const {
    return {infinity<double>, {}, meter_.part(0, 1), nodes_};
  }

  /// Whether all that was asked for is settled, given that every value below `front` is.
  template <class ValueOf>
  bool is_passed(double front, const ValueOf& value) {
    if (meter_) [[unlikely]] {
      poll(front, value);
    }
    while (settled_ < targets_.size() && value(targets_[settled_]) < front) {
      ++settled_;
    }
    return front > max_distance_ || (settled_ > 0 && settled_ == targets_.size());
  }

  /// Once the solver has stopped, the value above which nodes count as unreached.
  template <class ValueOf>
  [[nodiscard]] double limit(const ValueOf& value) const {
    double farthest = targets_.empty() ? infinity<double> : -infinity<double>;
    for (const Index target : targets_) {
      farthest = std::max<double>(farthest, value(target));
    }
    return std::min(farthest, max_distance_);
  }

 private:
  /// How many nodes are sampled for progress: a prime, so that they do not line up on a grid.
  static constexpr Index samples = 251;

  /// Looks at the next node of the sample. After a whole round, it reports the share of settled
  /// nodes as the progress.
  template <class ValueOf>
  void poll(double front, const ValueOf& value) {
    behind_ += value(turn_ * nodes_ / samples) < front ? 1 : 0;
    if (++turn_ == samples) {
      turn_ = 0;
      meter_.reach(std::exchange(behind_, 0), samples);
    }
  }

  double max_distance_;
  std::vector<Index> targets_;
  std::size_t settled_ = 0;
  Meter meter_;
  Index nodes_;
  Index turn_ = 0;
  Index behind_ = 0;
};

}  // namespace eikonal::detail
