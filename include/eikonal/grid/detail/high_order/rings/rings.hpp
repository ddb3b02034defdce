#pragma once

#include <eikonal/grid/detail/high_order/node_norms.hpp>
#include <eikonal/grid/detail/high_order/rings/ring.hpp>

#include <algorithm>
#include <map>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace eikonal::detail::high_order {

/// The rings of all nodes of a grid.
template <class Dimension>
class Rings {
 public:
  /// `axes` must outlive this.
  Rings(const std::vector<Axis>& axes, Dimension m, const NodeNorms<Dimension>& norms,
        Corners corners, Index nodes, int threads)
      : axial_(axes, m), inner_(&axial_) {
    const bool varies = norms.kind() == NodeNorms<Dimension>::Kind::varying;
    if constexpr (has_cubes<Dimension>) {
      std::mutex mutex;
      const auto ring_in = [&](const LatticeBasis& basis) {
        const std::scoped_lock lock(mutex);
        return &in_basis_.try_emplace(basis, axes, m, 1, basis, corners).first->second;
      };
      inner_ = ring_in(axis_basis);
      outer_.emplace(axes, m, outer_radius(m), axis_basis, corners);
      fitted_.resize(varies ? static_cast<std::size_t>(nodes) : 1);
      parallel_for(std::ssize(fitted_), 1 << 13, threads, [&](Range range) {
        LatticeBasis last = axis_basis;
        const Ring<Dimension>* ring = inner_;
        for (Index u = range.begin; u < range.end; ++u) {
          const LatticeBasis basis = reduced_basis(m, norms.gram(u));
          ring = std::exchange(last, basis) == basis ? ring : ring_in(basis);
          fitted_[static_cast<std::size_t>(u)] = ring;
        }
      });
    } else {
      fitted_.push_back(inner_);
    }
    stride_ = fitted_.size() > 1 ? 1 : 0;
    const bool is_shared = norms.kind() == NodeNorms<Dimension>::Kind::shared;
    const auto prepare = [&](Ring<Dimension>& ring) {
      ring.measure(norms.reference());
      for (Arm<Dimension>& arm : ring.arms) {
        arm.length *= is_shared ? 1 : norms.least_stretch();
      }
      ring.head_along(*inner_);
      for (Index k = 0; k < m; ++k) {
        farthest_reach_ = std::max<Index>(farthest_reach_, ring.reach[k]);
      }
    };
    prepare(axial_);
    for (auto& [basis, ring] : in_basis_) {
      prepare(ring);
    }
    if (outer_) {
      prepare(*outer_);
    }
  }

  Rings(const Rings&) = delete;
  Rings(Rings&&) = delete;
  Rings& operator=(const Rings&) = delete;
  Rings& operator=(Rings&&) = delete;
  ~Rings() = default;

  /// The neighbors along the axes.
  [[nodiscard]] const Ring<Dimension>& axial() const { return axial_; }
  /// All neighbors, if there are cubes.
  [[nodiscard]] const Ring<Dimension>& inner() const { return *inner_; }
  /// The ring of long arms, which has more directions. Null without cubes.
  [[nodiscard]] const Ring<Dimension>* outer() const { return outer_ ? &*outer_ : nullptr; }
  /// The neighbors in the `reduced_basis` of a node's norm, under which their faces are acute. It
  /// is the inner ring unless that norm is strong and oblique.
  [[nodiscard]] const Ring<Dimension>& fitted(Index u) const {
    return *fitted_[static_cast<std::size_t>(u * stride_)];
  }

  /// Whether any node's fitted ring differs from the inner one.
  [[nodiscard]] bool has_fitted() const { return in_basis_.size() > 1; }
  /// The farthest that any arm reaches along any axis.
  [[nodiscard]] Index farthest_reach() const { return farthest_reach_; }

  /// Calls `visit(ring)` for each ring over which a node in rough ground is minimized.
  template <class Visitor>
  void for_each_rough(Index u, const Visitor& visit) const {
    if (outer_) {
      visit(*outer_);
    }
    visit(*inner_);
    if (&fitted(u) != inner_) {
      visit(fitted(u));
    }
  }

  /// Gives a node the inner ring as its fitted one. The norm must vary.
  void unfit(Index u) { fitted_[static_cast<std::size_t>(u)] = inner_; }

 private:
  Ring<Dimension> axial_;
  std::map<LatticeBasis, Ring<Dimension>> in_basis_;
  const Ring<Dimension>* inner_;
  std::optional<Ring<Dimension>> outer_;
  std::vector<const Ring<Dimension>*> fitted_;
  Index stride_ = 0;
  Index farthest_reach_ = 0;
};

}  // namespace eikonal::detail::high_order
