#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/grid/detail/directed/medium.hpp>
#include <eikonal/grid/detail/directed/selling.hpp>

#include <algorithm>
#include <array>

namespace eikonal::detail {

/// One direction ±e of a node's stencil.
struct Arm {
  /// To the nodes at −e and +e, as differences of their numbers. One that is barred is 0.
  std::array<Node, 2> steps;
  /// ρ.
  double weight;
  /// b · e.
  double one_form;
  Offset offset;

  friend bool operator==(const Arm&, const Arm&) = default;
};

/// The arms of one node, by Selling's decomposition of A⁻¹.
class StencilMaker {
 public:
  explicit StencilMaker(const DirectedMedium& medium)
      : medium_(medium), norm_(medium.norm()), selling_(medium.dimension()) {}

  [[nodiscard]] Index terms() const { return selling_.terms().size(); }
  [[nodiscard]] const LocalNorm& norm() const { return norm_; }
  /// A⁻¹, row by row.
  [[nodiscard]] const Buffer<double>& dual() const { return dual_; }
  /// Whether any arm is off the axes.
  [[nodiscard]] bool is_oblique() const { return span_ > 1; }

  /// Makes the norm and the `arms` those of a node that is no obstacle, without their steps.
  void move_to(Index u) {
    if (medium_.is_uniform() && !arms_.empty()) {
      arms_.resize(terms());
    } else {
      move_to(u, medium_.potential(u));
    }
  }

  /// The same as if the node had another P.
  void move_to(Index u, double potential) {
    norm_.move_to(u, potential);
    dual_.resize(norm_.gram().size());
    std::copy(norm_.gram().begin(), norm_.gram().end(), dual_.begin());
    if (!invert_positive(dual_.data(), norm_.axes()) || !selling_.decompose(dual_.data())) {
      if (norm_.axes() > 3) {
        refuse_oblique(u);
      }
      refuse("the metric or the drift at node ", u,
             " makes the cost of a step differ too much with its direction; keep the ratio of "
             "speeds below some hundreds");
    }
    arms_.clear();
    span_ = 1;
    for (const auto& [offset, weight] : selling_.terms()) {
      arms_.push_back({{}, weight, one_form(offset), offset});
      span_ = std::max(span_, weight > 0 ? offset.span() : 0);
    }
  }

  [[nodiscard]] const Buffer<Arm>& arms() const { return arms_; }

  /// The weight of the arm ±offset, or 0 if there is none.
  [[nodiscard]] double weight_along(const Offset& offset) const {
    const auto is_along = [&](const Arm& arm) {
      return arm.offset == offset || arm.offset == -offset;
    };
    const Arm* const found = std::find_if(arms_.begin(), arms_.end(), is_along);
    return found == arms_.end() ? 0 : found->weight;
  }

  /// Whether a node's stencil is sure to be that of the one before it.
  [[nodiscard]] bool repeats(Index u, const GridIndices& at) const {
    const Index k = medium_.dimension() - 1;
    return medium_.is_uniform() && !arms_.empty() && at[k] > span_ &&
           at[k] + span_ < medium_.axis(k).extent && medium_.is_open_around(u, span_ + 1);
  }

  /// The whole stencil of a node that is no obstacle. If it is oblique and any step is barred, an
  /// arm along each axis is appended. These arms have no weight if they serve the `Orthants`. If
  /// only the edge of a large grid is in the way, they are *lone steps* instead: each updates the
  /// node on its own, which is causal.
  const Buffer<Arm>& make(Index u, const GridIndices& at) {
    move_to(u);
    bool is_whole = true;
    bool is_roomy = medium_.is_open_around(u, span_);
    for (Arm& arm : arms_) {
      if (arm.weight > 0) {
        arm.steps = {step(u, at, arm.offset, -1), step(u, at, arm.offset, 1)};
        is_whole = is_whole && arm.steps[0] != 0 && arm.steps[1] != 0;
      }
    }
    if (is_whole || !is_oblique()) {
      return arms_;
    }
    for (const Axis& axis : medium_.axes()) {
      is_roomy = is_roomy && axis.extent > 8 * span_;
    }
    for (Index k = 0; k < medium_.dimension(); ++k) {
      const Offset offset = Offset::along(k);
      arms_.push_back({{step(u, at, offset, -1), step(u, at, offset, 1)},
                       is_roomy ? 1 / norm_.gram()[k * (medium_.dimension() + 1)] : 0,
                       one_form(offset),
                       offset});
    }
    return arms_;
  }

 private:
  [[nodiscard]] double one_form(const Offset& offset) const {
    return medium_.fields().has_drift() ? norm_.odd(offset) : 0;
  }

  [[nodiscard]] Node step(Index u, const GridIndices& at, const Offset& offset, Index side) const {
    const Index v = medium_.shifted(u, at, offset, side);
    if (v < 0 || medium_.is_open_around(u, offset.span())) {
      return v < 0 ? 0 : static_cast<Node>(v - u);
    }
    const auto along = [&](Index k) { return static_cast<double>(side * offset[k]); };
    const bool is_open =
        offset.span() == 1 ? !medium_.is_obstacle(v) : medium_.is_clear(u, at, along);
    return is_open ? static_cast<Node>(v - u) : 0;
  }

  const DirectedMedium& medium_;
  LocalNorm norm_;
  Selling selling_;
  Buffer<double> dual_;
  Buffer<Arm> arms_;
  /// The `Offset::span` of the longest arm.
  Index span_ = 1;
};

}  // namespace eikonal::detail
