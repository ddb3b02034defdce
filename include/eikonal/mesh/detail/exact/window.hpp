#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// A stretch of a side whose points are all reached in a straight line from one point, once the
/// faces between them are laid out flat. That point is at (x, −depth), and has the value `start`.
struct Window {
  double begin;
  double end;
  double x;
  double depth;
  double start;
  /// As in an `Arrival`.
  Node source;
  Node origin;

  [[nodiscard]] double radius(double at) const {
    return std::sqrt(((at - x) * (at - x)) + (depth * depth));
  }
  [[nodiscard]] double value(double at) const { return start + radius(at); }

  /// Where the line to a point beyond the side crosses it.
  [[nodiscard]] double crossing(double to_x, double to_y) const {
    return x + ((to_x - x) * depth / (depth + to_y));
  }

  /// Whether it serves a point with this `crossing`. Rounding may leave a hairline gap between two
  /// windows, so one that misses the point by little still reaches it, with a bend.
  [[nodiscard]] bool lights(double at) const {
    constexpr double hairline = 1e-6;  // The widest such gap, on a mesh whose extent is about 1.
    return at > begin - hairline && at < end + hairline;
  }

  /// Measured from the other end of a side.
  [[nodiscard]] Window mirrored(double length) const {
    return {length - end, length - begin, length - x, depth, start, source, origin};
  }
};

/// By how much two layouts of one point may differ.
inline constexpr double layout_rounding = 1e-11;

/// By how much two values at one point may differ through their last operations alone.
inline constexpr double value_rounding = 1e-14;

inline bool have_same_values(const Window& a, const Window& b) {
  return std::abs(a.x - b.x) + std::abs(a.depth - b.depth) + std::abs(a.start - b.start) <
         layout_rounding;
}

/// Positive where the ray of `a` leans further toward the end of the side than that of `b`.
inline double convergence(const Window& a, const Window& b, double at) {
  return ((at - a.x) * b.depth) - ((at - b.x) * a.depth);
}

/// Widens `first` to take in `second`, if both are one front. On a flat part of a mesh, this undoes
/// the split at each vertex.
inline bool absorb(Window& first, const Window& second) {
  const bool is_same = have_same_values(first, second) && first.origin == second.origin &&
                       first.source == second.source &&
                       second.begin < first.end + layout_rounding &&
                       first.begin < second.end + layout_rounding;
  if (is_same) {
    first.begin = std::min(first.begin, second.begin);
    first.end = std::max(first.end, second.end);
  }
  return is_same;
}

/// Cuts back two overlapping windows whose rays cross, `left` from its end and `right` from its
/// beginning, to where each is the lower. Since the rays converge, no gap opens further on.
inline void trim_crossing(Window& left, Window& right, double low, double high) {
  const bool may_cut_left = left.end == high;
  const bool may_cut_right = right.begin == low;
  const auto lead = [&](double at) { return left.value(at) - right.value(at); };
  double at_low = lead(low);
  double at_high = lead(high);
  if (at_low >= 0) {
    high = low;
  } else if (at_high <= 0) {
    low = high;
  }
  // Regula falsi keeps the crossing bracketed, so a part that is cut is the higher one, however few
  // rounds are made.
  for (int round = 0; round < 3 && low < high; ++round) {
    const double at = low + ((high - low) * at_low / (at_low - at_high));
    const double found = lead(at);
    if (found < value_rounding) {
      low = at;
      at_low = found;
    }
    if (found > -value_rounding) {
      high = at;
      at_high = found;
    }
  }
  left.end = may_cut_left ? high : left.end;
  right.begin = may_cut_right ? low : right.begin;
}

inline void trim(Window& a, Window& b) {
  const double low = std::max(a.begin, b.begin);
  const double high = std::min(a.end, b.end);
  // A small overlap costs less to carry on than to cut.
  if (8 * (high - low) < std::min(a.end - a.begin, b.end - b.begin)) {
    return;
  }
  if (convergence(a, b, low) > 0 && convergence(a, b, high) > 0) {
    trim_crossing(a, b, low, high);
  } else if (convergence(a, b, low) < 0 && convergence(a, b, high) < 0) {
    trim_crossing(b, a, low, high);
  }
}

/// Cuts from the ends of a window the parts on which `other` is at least as low.
inline void cut_back(Window& window, const Window& other) {
  const double low = std::max(window.begin, other.begin);
  const double high = std::min(window.end, other.end);
  if (!(low < high)) {
    return;
  }
  // The difference of the two is largest at an end, or where their rays are parallel.
  const double at_low = convergence(window, other, low);
  const double at_high = convergence(window, other, high);
  const double turn =
      at_low * at_high < 0 ? low + ((high - low) * at_low / (at_low - at_high)) : low;
  const auto is_lower = [&](double at) {
    return other.value(at) < window.value(at) + value_rounding;
  };
  if (have_same_values(window, other) || (is_lower(low) && is_lower(high) && is_lower(turn))) {
    if (low < window.begin + layout_rounding) {
      window.begin = high > window.end - layout_rounding ? window.end : high;
    } else if (high > window.end - layout_rounding) {
      window.end = low;
    }
  }
}

/// Whether a window is a copy of another that has gone around a tube of faces with no area: it is
/// no lower, and barely moved. Where its rays graze the side, a tiny shift moves its ends far.
inline bool is_echo(const Window& window, const Window& other) {
  // The most by which one round moves its center, its ends, and the cosines of the rays there.
  constexpr double center_shift = 1e-7;
  constexpr double end_shift = 1e-5;
  constexpr double cosine_shift = 1e-12;
  const double middle = (window.begin + window.end) / 2;
  const auto cosine = [](const Window& own, double at) { return (at - own.x) / own.radius(at); };
  return std::abs(window.x - other.x) + std::abs(window.depth - other.depth) < center_shift &&
         (std::abs(window.begin - other.begin) < end_shift ||
          cosine(window, window.begin) > cosine(other, other.begin) - cosine_shift) &&
         (std::abs(window.end - other.end) < end_shift ||
          cosine(window, window.end) < cosine(other, other.end) + cosine_shift) &&
         window.value(middle) > other.value(middle) - layout_rounding;
}

/// Sorts the windows of a side, joins those of one front, and drops what a neighbor undercuts.
inline void tidy(Buffer<Window>& windows) {
  const auto is_before = [](const Window& a, const Window& b) { return a.begin < b.begin; };
  if (!std::is_sorted(windows.begin(), windows.end(), is_before)) {
    std::sort(windows.begin(), windows.end(), is_before);
  }
  Index kept = 0;
  for (Window next : windows) {
    while (kept > 0) {
      Window& last = windows[kept - 1];
      if (absorb(last, next)) {
        next.end = next.begin;
        break;
      }
      trim(last, next);
      if (last.begin < last.end) {
        break;
      }
      --kept;
    }
    if (next.begin < next.end) {
      windows[kept++] = next;
    }
  }
  windows.resize(kept);
}

}  // namespace eikonal::detail
