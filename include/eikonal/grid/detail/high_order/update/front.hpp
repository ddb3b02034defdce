#pragma once

#include <eikonal/grid/detail/high_order/update/neighborhood.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace eikonal::detail::high_order {

/// The one of two numbers that is nearer to 0, or 0 if their signs differ.
inline double minmod(double a, double b) {
  return std::max(std::min(a, b), std::min(std::max(a, b), 0.0));
}

/// Second differences along a link: one on its near row, and two on its far one. All are 0 if a row
/// has an unknown node.
struct Bends {
  double nearest = 0;
  double first = 0;
  double second = 0;

  /// The near one, as far as the far ones, which lie on both sides of it, bear it out.
  [[nodiscard]] double limited() const { return minmod(nearest, 2 * minmod(first, second)); }
};

/// What a face knows of one of its corners.
struct Corner {
  double value;
  /// Of the cone.
  double radius;
};

/// The front from one source, around one node: by how much f *sags* below Σ λᵢ f(yᵢ) at a foot.
///
/// From a point source f is r τ, where r is the radius of its `Cone`, and the mean cost τ is smooth
/// (Fomel, Luo and Zhao). In rough ground τ is taken for a constant. In smooth ground it is
/// interpolated, and bent by its second differences further upstream, limited so as not to reach
/// across a kink. That is of second order. Without a cone, f itself is bent.
template <class Dimension>
class Front {
 public:
  using Face = PerAxis<Corner, most_axes<Dimension>>;

  Front(const MarchingState<Dimension>& state, const Neighborhood<Dimension>& around)
      : state_(state),
        nodes_(state.nodes.data()),
        around_(around),
        m_(state.m),
        wraps_(std::ranges::any_of(state.axes, &Axis::periodic)) {}

  /// Call it when the neighborhood has moved.
  void forget() { number_ = none_yet; }

  /// Takes the cone with this number, or none for −1. Across a periodic axis, it is the copy that
  /// is nearest to the start of the given step. Returns whether anything has changed.
  bool aim(Node number, const Cells<Dimension>& step) {
    if (number == number_ && (!wraps_ || number < 0)) {
      return false;
    }
    bool has_changed = std::exchange(number_, number) != number;
    if (number < 0) {
      radius_ = 0;
      floor_ = -infinity<double>;
      return true;
    }
    cone_ = &state_.cones[number];
    for (Index k = 0; k < m_; ++k) {
      double offset = around_.indices()[k] - cone_->tip[k];
      if (wraps_ && state_.axis(k).periodic) [[unlikely]] {
        const auto period = static_cast<double>(state_.axis(k).extent);
        offset -= period * std::round((offset - step[k]) / period);
      }
      has_changed |= std::exchange(offset_[k], offset) != offset;
    }
    pull_ = times(m_, cone_->gram.data(), offset_);
    radius_ = std::sqrt(dot(m_, pull_, offset_));
    inverse_radius_ = radius_ > 0 ? 1 / radius_ : 0;
    base_ = cone_->value + dot(m_, cone_->tilt, offset_);
    fit_ = around_.is_shared() ? 1 : cone_->fit_to(m_, state_.norms.gram(around_.center()));
    floor_ = cone_->value + (cone_->least_cost * radius_);
    return has_changed;
  }

  [[nodiscard]] Node cone() const { return number_; }
  /// At the node. It is 0 without a cone.
  [[nodiscard]] double radius() const { return radius_; }
  /// See `Cone::fit_to`.
  [[nodiscard]] double fit() const { return fit_; }
  /// No way from the source comes earlier.
  [[nodiscard]] double floor() const { return floor_; }

  /// τ at the node if it has this value; NaN without a cone.
  [[nodiscard]] double mean_cost(double value) const {
    if (number_ < 0) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    return radius_ > 0 ? (value - base_) * inverse_radius_ : nodes_[around_.center()].potential;
  }

  /// The inverse of that.
  [[nodiscard]] double value_for(double cost) const { return base_ + (cost * radius_); }

  /// At the start of a step to the node.
  [[nodiscard]] double radius_before(const Cells<Dimension>& step) const {
    if (radius_ == 0) {
      return 0;
    }
    Cells<Dimension> start = offset_;
    for (Index k = 0; k < m_; ++k) {
      start[k] -= step[k];
    }
    return std::sqrt(square_under(m_, cone_->gram.data(), start));
  }

  /// How far that radius lies above the cone's tangent plane at the node.
  [[nodiscard]] double bulge(const Cells<Dimension>& step, double radius) const {
    return radius_ == 0 ? 0 : radius - radius_ + (dot(m_, pull_, step) * inverse_radius_);
  }

  /// A foot is first found with the cone flattened along the line from the source. A ray that has
  /// bent away from that line needs it flattened at the foot: this changes the `starts` of the
  /// corners to that, for a cone of the given slope. Returns false if there is no need.
  template <class Size>
  bool flatten_at(Size size, const Foot<Dimension>& foot, double slope, auto& starts) const {
    if (state_.has_exact_cones || !(slope > 0)) {
      return false;
    }
    const Cells<Dimension> step = around_.step_from(foot, size);
    const double radius = radius_before(step);
    if (!(radius > 0)) {
      return false;
    }
    Cells<Dimension> turn = times(m_, cone_->gram.data(), step);
    for (Index k = 0; k < m_; ++k) {
      turn[k] = ((pull_[k] - turn[k]) * (1 / radius)) - (pull_[k] * inverse_radius_);
    }
    for (Index i = 0; i < size; ++i) {
      starts[i] -= slope * dot(m_, turn, around_.arm(foot.arms[i]).step);
    }
    return true;
  }

  /// The τ that can be relied on, where P is as given and the front arrives by `time`. A steeper
  /// cone than the medium allows would make loops of negative cost, and slow ground on the way
  /// does not bend a front.
  [[nodiscard]] double steady_cost(double potential, double time) const {
    return radius_ == 0
               ? 0
               : std::max(std::min({fit_ * potential, cone_->potential, mean_cost(time)}), 0.0);
  }

  /// For τ = 1. `step` leads from the foot to the node.
  template <class Size>
  [[nodiscard]] double unit_sag(Size size, const Foot<Dimension>& foot, const Face& corners,
                                const Cells<Dimension>& step) const {
    double sag = -radius_before(step);
    for (Index i = 0; i < size; ++i) {
      sag += foot.weights[i] * corners[i].radius;
    }
    return sag;
  }

  /// In smooth ground with this P. `link(i, j)` is the one between two corners.
  template <class Size, class LinkOf>
  [[nodiscard]] double smooth_sag(Size size, const Foot<Dimension>& foot, const Face& corners,
                                  const Cells<Dimension>& step, double potential,
                                  const LinkOf& link) const {
    const auto bend = [&](double MarchingNode::* field) {
      double sum = 0;
      for (Index i = 1; i < size; ++i) {
        for (Index j = 0; j < i; ++j) {
          sum += foot.weights[i] * foot.weights[j] * bends(link(i, j), field).limited();
        }
      }
      return sum / 2;
    };
    const double most = untrusted_from * fit_ * potential;
    if (radius_ == 0 || !(most > 0)) {
      return bend(&MarchingNode::value);
    }
    const double radius = radius_before(step);
    double mean = 0;
    const double room = std::clamp((radius_ / std::abs(radius_ - radius)) - least_room, 0.0, 1.0);
    double sag = state_.has_exact_cones ? 0 : room * radius * bend(&MarchingNode::mean_cost);
    for (Index i = 0; i < size; ++i) {
      const double rise =
          corners[i].value - base_ + dot(m_, cone_->tilt, around_.arm(foot.arms[i]).step);
      const double cost =
          corners[i].radius > 0 ? std::max(rise / corners[i].radius, 0.0) : cone_->potential;
      mean += foot.weights[i] * cost;
      sag += foot.weights[i] * std::min(cost, most) * (corners[i].radius - radius);
    }
    if (2 * mean <= most) [[likely]] {
      return sag;
    }
    return std::lerp(bend(&MarchingNode::value), sag, std::max(2 - (2 * mean / most), 0.0));
  }

  [[nodiscard]] Bends bends(const typename Arm<Dimension>::Link& link,
                            double MarchingNode::* field) const {
    const auto at = [&](const Relative<Dimension>& place) {
      return nodes_[around_.node(place)].*field;
    };
    const double a = at(link.row[0]);
    const double b = at(link.row[1]);
    const double c = at(link.row[2]);
    const double d = at(link.row[3]);
    const double middle = at(link.near_row[1]);
    const double nearest = (at(link.near_row[0]) - middle) + (at(link.near_row[2]) - middle);
    return std::isfinite(a + b + c + d + nearest)
               ? Bends{nearest, (c - b) - (b - a), (d - c) - (c - b)}
               : Bends{};
  }

 private:
  static constexpr Node none_yet = -2;
  /// In steps from the source. The far rows lie three away, and say nothing once they are past it.
  static constexpr double least_room = 2.5;
  /// Where τ is this many times the P at hand, the front has met something slow, and τ is rougher
  /// than f. From half of it on, the cone fades out.
  static constexpr double untrusted_from = 4;

  const MarchingState<Dimension>& state_;
  const MarchingNode* nodes_;
  const Neighborhood<Dimension>& around_;
  Dimension m_;
  bool wraps_;
  Node number_ = none_yet;
  const Cone<Dimension>* cone_ = nullptr;
  /// From the tip to the node, and A times that.
  Cells<Dimension> offset_{};
  Cells<Dimension> pull_{};
  double radius_ = 0;
  double inverse_radius_ = 0;
  /// The cone's value at the node, less r τ.
  double base_ = 0;
  double fit_ = 1;
  double floor_ = 0;
};

}  // namespace eikonal::detail::high_order
