#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/evolution/roughness.hpp>
#include <eikonal/grid/detail/evolution/weno.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace eikonal::detail {

/// ‖∇f‖ along a row, at the order asked for.
struct RowNorms {
  Eigen::ArrayXd values;
  /// At high order: the norms of first order, and the limits that they set.
  Eigen::ArrayXd first;
  Eigen::ArrayXd ceilings;
};

/// Godunov's ‖∇f‖ = (Σᵢ max(Dᵢ⁻f, −Dᵢ⁺f, 0)²)^½, a row of the last axis at a time.
/// Beyond an edge f counts as +∞, as at an obstacle: the front leaves there, and nothing enters.
template <Real Scalar, Order order>
class UpwindGradient {
 public:
  explicit UpwindGradient(const std::vector<Axis>& axes)
      : axes_(moving_axes(axes)), beyond_(axes_.back().extent, infinity<Scalar>) {}

  /// Takes first-order differences where P is too rough for WENO, which would overshoot.
  void fall_back_on(const Vector<Scalar>& potential) { rough_ = rough_nodes(axes_, potential); }

  /// A lower bound on f, between the nodes too. A smooth minimum lies up to an eighth of its second
  /// difference below the nodes, along each axis; the mixed terms add at most as much again.
  [[nodiscard]] double lowest(const Vector<Scalar>& f) const {
    double least = infinity<double>;
    for (Index u = 0; u < f.size(); ++u) {
      double dip = 0;
      for (const Axis& axis : axes_) {
        const auto at = [&](Index steps) -> double {
          const Index v = axis.neighbor(u, axis.index_of(u), steps);
          return v < 0 ? infinity<Scalar> : f[v];
        };
        if (at(-1) >= f[u] && at(1) >= f[u]) {
          dip += smooth_convexity({at(-2) - at(-3), at(-1) - at(-2), at(0) - at(-1), at(1) - at(0),
                                   at(2) - at(1), at(3) - at(2)}) /
                 4;
        }
      }
      least = std::min(least, f[u] - dip);
    }
    return least;
  }

  /// Calls `visit(first node, norms)` for each row, from several threads.
  template <class Visitor>
  void for_each_row(const Vector<Scalar>& f, int threads, const Visitor& visit) const {
    const Axis& last = axes_.back();
    const Index grain = divide_up(order == Order::first ? 1 << 15 : 1 << 11, last.extent);
    parallel_for(f.size() / last.extent, grain, threads, [&](Range rows) {
      RowNorms norms;
      Buffer<Scalar> padded(last.extent + (2 * reach));
      for (Index first = rows.begin * last.extent; first < rows.end * last.extent;
           first += last.extent) {
        norms.values.setZero(last.extent);
        norms.first.setZero(order == Order::high ? last.extent : 0);
        norms.ceilings.setZero(norms.first.size());
        for (const Axis& axis : axes_) {
          add_axis(&axis == &last ? along_row(f, first, padded) : across_rows(f, first, axis),
                   first, 1 / axis.spacing, norms);
        }
        if constexpr (order == Order::high) {
          norms.values = norms.values.min(norms.ceilings);
          norms.first = norms.first.sqrt();
        }
        norms.values = norms.values.sqrt();
        visit(first, norms);
      }
    });
  }

 private:
  static constexpr Index reach = order == Order::first ? 1 : 3;

  /// A row, shifted by −reach, …, reach nodes along one axis.
  using Shifts = std::array<const Scalar*, (2 * reach) + 1>;

  [[nodiscard]] Shifts across_rows(const Vector<Scalar>& f, Index first, const Axis& axis) const {
    Shifts rows{};
    for (Index shift = -reach; const Scalar*& row : rows) {
      const Index node = axis.neighbor(first, axis.index_of(first), shift++);
      row = node < 0 ? beyond_.data() : &f[node];
    }
    return rows;
  }

  Shifts along_row(const Vector<Scalar>& f, Index first, Buffer<Scalar>& padded) const {
    const Axis& axis = axes_.back();
    std::copy_n(&f[first], axis.extent, &padded[reach]);
    for (Index k = 1; k <= reach; ++k) {
      for (const Index place : {-k, axis.extent - 1 + k}) {
        const Index index = axis.shifted(0, place);
        padded[reach + place] = index < 0 ? infinity<Scalar> : f[first + index];
      }
    }
    Shifts rows{};
    for (Index shift = 0; const Scalar*& row : rows) {
      row = &padded[shift++];
    }
    return rows;
  }

  /// Adds the squared slopes along one axis. At high order, `ceilings` gets the square of a limit
  /// on the slope: twice the first-order slope, but no more than the fall to the lowest node of the
  /// stencil. So a stable time step makes no new minimum in rough data. A smooth minimum lies
  /// between the nodes and below them, so the limit is raised by its convexity.
  void add_axis(const Shifts& rows, Index first, double rate, RowNorms& norms) const {
    Eigen::ArrayXd& squares = norms.values;
    if constexpr (order == Order::first) {
      const auto row = [&](std::size_t shift) {
        return Eigen::Array<Scalar, Eigen::Dynamic, 1>::Map(rows[shift], squares.size());
      };
      squares += ((row(1) - row(0).min(row(2))).max(0).template cast<double>() * rate).square();
    } else {
      for (Index i = 0; i < squares.size(); ++i) {
        const auto rise = [&](std::size_t from) {
          return double{rows[from + 1][i]} - rows[from][i];
        };
        const bool is_rough = !rough_.empty() && rough_[first + i] != 0;
        const double backward =
            is_rough ? upwind1(rise(2)) : weno5({rise(0), rise(1), rise(2), rise(3), rise(4)});
        const double forward =
            is_rough ? upwind1(rise(3)) : weno5({rise(5), rise(4), rise(3), rise(2), rise(1)});
        const double slope = std::max({backward, -forward, 0.0}) * rate;
        squares[i] += slope * slope;

        const auto fall = [&](std::size_t steps) {
          return upwind1(double{rows[reach][i]} -
                         std::min(rows[reach - steps][i], rows[reach + steps][i]));
        };
        const double drop =
            std::max(0.0, std::min(2 * fall(1), std::max({fall(1), fall(2), fall(3)})));
        const double convexity =
            is_rough ? 0 : smooth_convexity({rise(0), rise(1), rise(2), rise(3), rise(4), rise(5)});
        const double ceiling = (drop + convexity) * rate;
        norms.ceilings[i] += ceiling * ceiling;
        const double monotone = std::max(0.0, fall(1)) * rate;
        norms.first[i] += monotone * monotone;
      }
    }
  }

  std::vector<Axis> axes_;
  Buffer<Scalar> beyond_;
  Buffer<std::uint8_t> rough_;
};

}  // namespace eikonal::detail
