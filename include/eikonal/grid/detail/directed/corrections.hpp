#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/directed/cones.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Large corrections can make a loop of steps cost less than nothing. Bold ones do not unless the
/// drift changes fast, and safe ones leave a constant below the solution, so they never do.
enum class Caution : std::uint8_t { bold, safe };

/// Finds what a one-sided difference along an arm e misses of the derivative: about ½ eᵀ ∇²f e.
///
/// For the cone of a point source that is known exactly. For the rest of f it is a blend of two
/// second differences of an earlier solution, limited so as not to reach across a kink. With these
/// as constants the scheme is of second order, and still monotone.
class Corrector {
 public:
  /// `earlier` may be empty.
  Corrector(const Ground& ground, const Buffer<double>& earlier, Caution caution)
      : ground_(ground),
        earlier_(earlier),
        caution_(caution),
        maker_(ground),
        m_(ground.dimension()),
        push_(m_) {}

  /// Writes two numbers for each of the arms of an open node.
  void correct(Index u, const GridIndices& at, std::span<const Arm> arms, const Cone* cone,
               double* shifts) {
    maker_.move_to(u);
    const bool is_in_core = !aim(u, at, cone);
    std::fill_n(shifts, 2 * arms.size(), 0);
    if (is_in_core) {
      return;
    }
    for (double* pair = shifts; const Arm& arm : arms) {
      if (arm.steps[0] != 0 || arm.steps[1] != 0) {
        correct_arm(u, at, arm.offset, pair);
      }
      pair += 2;
    }
    if (caution_ == Caution::safe) {
      rein_in(
          arms,
          0.9 * ground_.potential(u) * (1 - ground_.fields().drift_share(u, ground_.potential(u))),
          shifts);
    } else if (cone_ == nullptr || !ground_.is_homogeneous()) {
      rein_in(arms, 0.7 * ground_.potential(u), shifts);
    }
  }

 private:
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  /// Scales the shifts down until they alone give the scheme no greater norm than this.
  void rein_in(std::span<const Arm> arms, double most, double* shifts) const {
    const auto scale = [&](Index first, Index last, double square) {
      if (square > most * most) {
        const double factor = most / std::sqrt(square);
        std::for_each(shifts + (2 * first), shifts + (2 * last),
                      [&](double& shift) { shift *= factor; });
      }
    };
    const Index terms = maker_.terms();
    double square = 0;
    for (Index i = 0; i < terms; ++i) {
      square += arms[static_cast<std::size_t>(i)].weight *
                std::pow(std::max({shifts[2 * i], shifts[(2 * i) + 1], 0.0}), 2);
    }
    scale(0, terms, square);
    if (std::ssize(arms) > terms) {
      Orthants::Feet feet = Orthants::no_feet;
      for (std::size_t k = 0; std::cmp_less(k, 2 * m_); ++k) {
        feet[k / 2][k % 2] = -(shifts + (2 * terms))[k];
      }
      scale(terms, terms + m_,
            Orthants({arms.data(), arms.data() + terms}).steepest(feet, 0).square);
    }
  }

  /// Scales the cone so that it solves the equation here. Returns false in its core.
  bool aim(Index u, const GridIndices& at, const Cone* cone) {
    cone_ = cone == nullptr || cone->core == 0 ? nullptr : cone;
    if (cone_ == nullptr) {
      return true;
    }
    PerAxis<double> step;
    for (Index k = 0; k < m_; ++k) {
      step[k] = ground_.axis(k).shortest(static_cast<double>(at[k]) - cone->place[k]);
    }
    for (Index i = 0; i < m_; ++i) {
      push_[i] = 0;
      for (Index j = 0; j < m_; ++j) {
        push_[i] += cone->gram[(i * m_) + j] * step[j];
      }
    }
    radius_ = std::sqrt(product(cone->gram, step));
    scale_ = ground_.potential(u) * radius_ / std::sqrt(product(maker_.dual(), push_));
    return radius_ > cone->core;
  }

  [[nodiscard]] double product(const Buffer<double>& matrix, const auto& v) const {
    double sum = 0;
    for (Index i = 0; i < m_; ++i) {
      for (Index j = 0; j < m_; ++j) {
        sum += static_cast<double>(v[i] * v[j]) * matrix[(i * m_) + j];
      }
    }
    return sum;
  }

  /// The node at `times` the offset, or −1 past a break or an edge.
  [[nodiscard]] Index reached(Index u, const GridIndices& at, const Offset& offset,
                              Index times) const {
    const Index v = ground_.shifted(u, at, offset, times);
    const auto along = [&](Index k) { return static_cast<double>(times * offset[k]); };
    return v >= 0 && (ground_.is_open_around(u, std::abs(times) * offset.span()) ||
                      ground_.is_clear(u, at, along))
               ? v
               : -1;
  }

  void correct_arm(Index u, const GridIndices& at, const Offset& offset, double* shifts) const {
    double along = 0;
    for (Index k = 0; k < m_ && cone_ != nullptr; ++k) {
      along += push_[k] * static_cast<double>(offset[k]);
    }
    const double square = cone_ == nullptr ? 0 : product(cone_->gram, offset);
    const double length = ground_.potential(u) * maker_.norm().even(offset);
    // A cone that makes the step much longer than it is here says nothing of f.
    const bool has_cone = cone_ != nullptr && scale_ * scale_ * square < 4 * length * length;
    // How far the cone lies above its tangent plane at u.
    const auto bulge = [&](Index times) {
      const auto t = static_cast<double>(times);
      const double away = (radius_ * radius_) + (t * ((2 * along) + (t * square)));
      return has_cone ? scale_ * (std::sqrt(std::abs(away)) - radius_ - (t * along / radius_)) : 0;
    };
    const auto rest = [&](Index times, double cone) {
      const Index v = earlier_.empty() ? -1 : reached(u, at, offset, times);
      return v < 0 || std::isinf(earlier_[v]) ? none : earlier_[v] - earlier_[u] - cone;
    };
    const std::array cones{bulge(-1), bulge(1)};
    const std::array rests{rest(-1, cones[0]), rest(1, cones[1])};
    const double limit = length / 2;
    for (std::size_t k = 0; k < 2; ++k) {
      const Index side = k == 0 ? -1 : 1;
      if (!std::isnan(rests[k])) {
        const double behind = rest(2 * side, bulge(2 * side)) - (2 * rests[k]);
        shifts[k] = cones[k] + (std::clamp(blend(rests[0] + rests[1], behind), -limit, limit) / 2);
      } else if (reached(u, at, offset, side) >= 0) {
        shifts[k] = cones[k];
      }
    }
  }

  /// Koren's limiter: the mean of third order where f is smooth. Either may be missing.
  static double blend(double centered, double behind) {
    if (std::isnan(centered) || std::isnan(behind)) {
      return std::isnan(centered) && std::isnan(behind) ? 0 : std::fmin(centered, behind);
    }
    const double lesser = std::clamp(0.0, std::min(centered, behind), std::max(centered, behind));
    return std::copysign(std::min(2 * std::abs(lesser), std::abs((2 * centered) + behind) / 3),
                         lesser);
  }

  const Ground& ground_;
  const Buffer<double>& earlier_;
  Caution caution_;
  StencilMaker maker_;
  Index m_;
  // Of the node at hand, at y from the source: G y, √(yᵀ G y), and the cone's scale.
  const Cone* cone_ = nullptr;
  Buffer<double> push_;
  double radius_ = 0;
  double scale_ = 0;
};

/// The corrections of all nodes. `cone_of(u)` is the cone of the source that reaches u, or null.
template <class ConeOf>
void find_corrections(const Ground& ground, const Stencils& stencils, const Buffer<double>& earlier,
                      const ConeOf& cone_of, Caution caution, int threads,
                      Corrections& corrections) {
  corrections.starts.resize(ground.size());
  Index count = 0;
  for (Index u = 0; u < ground.size(); ++u) {
    corrections.starts[u] = count;
    count += 2 * std::ssize(stencils[u]);
  }
  corrections.values.resize(count);
  parallel_for(ground.size(), 1 << 13, threads, [&](Range nodes) {
    Corrector corrector(ground, earlier, caution);
    ground.for_each(nodes, [&](Index u, const GridIndices& at) {
      if (!stencils[u].empty()) {
        corrector.correct(u, at, stencils[u], cone_of(u),
                          &corrections.values[corrections.starts[u]]);
      }
    });
  });
}

}  // namespace eikonal::detail
