#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/sampling/detail/random_stream.hpp>
#include <eikonal/sampling/region.hpp>
#include <eikonal/sampling/sampler.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace eikonal::detail {

/// Draws independent points from a density on a region, by rejection.
class Sampler {
 public:
  /// Measures the acceptance rate first, and refuses one that is too low for sampling.
  Sampler(const Region& region, const Density& density)
      : region_(region), density_(density), proposal_(proposal_of(region)) {
    if (density.function) {
      require_positive("density.upper_bound", density.upper_bound);
    }
    if (!proposal_.is_exact || density.function) {
      measure_rates();
    }
  }

  /// The logarithm of the region's volume, estimated to about 1% if it is sampled by rejection.
  [[nodiscard]] double log_volume() const { return proposal_.log_volume + std::log(inside_rate_); }

  /// The logarithm of the density's lower bound, once the density is scaled to integrate to 1.
  [[nodiscard]] double log_least_density() const {
    if (!density_.function) {
      return -log_volume();
    }
    require_positive("density.lower_bound, which tau needs,", density_.lower_bound);
    return std::log(density_.lower_bound / (density_.upper_bound * accepted_rate_)) -
           proposal_.log_volume;
  }

  template <Real Scalar>
  [[nodiscard]] Matrix<Scalar> draw(Index count, std::uint64_t seed, int threads) const {
    if (static_cast<double>(count) > 1e10 * accepted_rate_) {
      refuse("rejection keeps one draw in ", std::llround(1 / accepted_rate_), ", too few for ",
             count, " points; ", remedy);
    }
    Matrix<Scalar> points(count, region_.dimension());
    parallel_for(count, 1024, threads, [&](Range rows) {
      Eigen::VectorXd point(region_.dimension());
      for (Index row = rows.begin; row < rows.end; ++row) {
        RandomStream random(seed, row);
        for (Index tries = 0; attempt(random, point) != Outcome::accepted; ++tries) {
          if (static_cast<double>(tries) > 1000 / accepted_rate_) {
            refuse(
                "the shape or the density stopped accepting points; they must depend on the "
                "position alone");
          }
        }
        points.row(row) = point.cast<Scalar>();
      }
    });
    return points;
  }

 private:
  enum class Outcome : std::uint8_t { outside, rejected, accepted };

  static constexpr std::string_view remedy =
      "tighten the shape's bounding box, or density.upper_bound";

  Outcome attempt(RandomStream& random, Eigen::VectorXd& point) const {
    proposal_.draw(random, point);
    if (!proposal_.is_exact && !(region_.signed_distance(point) <= 0)) {
      return Outcome::outside;
    }
    if (!density_.function) {
      return Outcome::accepted;
    }
    const double value = density_.function(point);
    if (std::isnan(value) || value < std::max(density_.lower_bound, 0.0) ||
        value > density_.upper_bound) {
      refuse("the density is ", value, " at a point with first coordinate ", point[0],
             "; it must be within its bounds, [", std::max(density_.lower_bound, 0.0), ", ",
             density_.upper_bound, "]");
    }
    return random.uniform() * density_.upper_bound < value ? Outcome::accepted : Outcome::rejected;
  }

  void measure_rates() {
    RandomStream random(0, -1);
    Eigen::VectorXd point(region_.dimension());
    int tries = 0;
    int inside = 0;
    int accepted = 0;
    for (; tries < 1'000'000 && accepted < 10'000; ++tries) {
      const Outcome outcome = attempt(random, point);
      inside += outcome != Outcome::outside ? 1 : 0;
      accepted += outcome == Outcome::accepted ? 1 : 0;
    }
    if (accepted < 50) {
      refuse("of ", tries, " draws, ", inside, " hit the shape and ", accepted,
             " passed the density, too few to sample by rejection; ", remedy);
    }
    inside_rate_ = static_cast<double>(inside) / tries;
    accepted_rate_ = static_cast<double>(accepted) / tries;
  }

  const Region& region_;
  const Density& density_;
  const Proposal& proposal_;
  double inside_rate_ = 1;
  double accepted_rate_ = 1;
};

}  // namespace eikonal::detail
