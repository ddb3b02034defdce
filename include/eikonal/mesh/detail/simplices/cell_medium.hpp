#pragma once

#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/mesh/detail/simplices/cell_finder.hpp>
#include <eikonal/mesh/detail/simplices/flat_cell.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <unordered_map>

namespace eikonal::detail {

/// A complex, and how the nodes of its graph and the caller's lengths map to it.
struct PlacedComplex {
  Complex complex;
  /// By node. Equal points are one vertex.
  Buffer<Node> vertex_of;
  double unit;
  bool is_medium_by_cell;
  /// The nodes at each vertex, in increasing order.
  Lists copies = group_by_row(complex.vertices(), [&](const auto& add) {
    for (Index u = 0; u < vertex_of.size(); ++u) {
      add(vertex_of[u], u);
    }
  });
  Lazy<CellFinder> finder{};

  [[nodiscard]] CellSpot nearest(const Vector3& place) const {
    return finder.get([&] { return CellFinder(complex); }).nearest(complex, place);
  }
};

/// P, the metric and the drift of a problem on a complex. They are given at *sites*: the nodes of
/// the graph, or the caller's cells. It reads only the sites that it is asked for, and each thread
/// needs its own.
class CellMedium {
 public:
  /// The arguments must outlive this.
  CellMedium(const PlacedComplex& placed, const PlacedProblem& problem)
      : placed_(placed),
        complex_(placed.complex),
        problem_(problem),
        local_(problem.fields),
        stride_(problem.is_constant && !problem.fields.varies() ? 0 : 1),
        norms_(1 + (stride_ * (is_by_cell() ? complex_.cells() : complex_.vertices())), {}) {
    if (!is_by_cell()) {
      open_boundary();
    }
  }

  [[nodiscard]] const Complex& complex() const { return complex_; }

  /// The `open` set of the result is empty if the cell cannot be crossed at all.
  [[nodiscard]] FlatCell flat_cell(Node c) {
    const Simplex& cell = complex_.cell(c);
    FlatCell flat{problem_.fields.is_set()};
    for (std::size_t k = 0; k < cell.size; ++k) {
      if (const SplitNorm& own = norm(c, k); std::isfinite(own.scale)) {
        flat.add_corner(k, complex_.point(cell.corners[k]), own);
      }
    }
    // A diagonal that triangulation added must not open a path through the caller's obstacle.
    flat.open = (cell.diagonals & ~flat.open) != 0 ? 0 : flat.open;
    return flat;
  }

  /// The norm at a corner of a cell. Its scale is +∞ at an obstacle.
  const SplitNorm& norm(Node c, std::size_t corner) {
    const Index slot = stride_ * (is_by_cell() ? c : complex_.cell(c).corners[corner]);
    if (norms_[slot].scale < 0) [[unlikely]] {
      norms_.at(slot) = read(site(c, corner));
    }
    return norms_.written(slot);
  }

  /// Calls `visit(spot)` for the same point in each cell through which it can be reached.
  template <class Visitor>
  void for_each_open_cell(const CellSpot& spot, const Visitor& visit) {
    complex_.for_each_cell_at(spot, [&](const CellSpot& same) {
      const FlatCell flat = flat_cell(same.cell);
      if ((support_of(same.weights) & ~flat.open) == 0) {
        visit(same, flat);
      }
    });
  }

  [[nodiscard]] bool is_open(const CellSpot& spot) {
    bool is_found = false;
    for_each_open_cell(spot, [&](const CellSpot&, const FlatCell&) { is_found = true; });
    return is_found;
  }

  /// For a medium by node.
  [[nodiscard]] double potential_at(Node v) const { return problem_.potential(site_at(v)); }

  /// The norm, if it is the same wherever there is no obstacle; otherwise null.
  [[nodiscard]] const SplitNorm* uniform_norm() {
    const SplitNorm* common = nullptr;
    for (Node c = 0; c < complex_.cells() && (stride_ > 0 || c == 0); ++c) {
      for (std::size_t k = 0; k < complex_.cell(c).size; ++k) {
        if (const SplitNorm& own = norm(c, k); std::isfinite(own.scale)) {
          if (common != nullptr && own != *common) {
            return nullptr;
          }
          common = &own;
        }
      }
    }
    return common;
  }

  /// The nearest spots. Refuses a position that is not meant to be in the complex, and a source in
  /// an obstacle.
  [[nodiscard]] Buffer<CellSpot> locate(const Sites& sites) {
    Buffer<CellSpot> spots;
    for (Index k = 0; k < sites.places.size(); ++k) {
      const CellSpot spot = placed_.nearest(sites.places[k]);
      if (spot.cell < 0) {
        refuse(sites.names(k), " cannot lie on the mesh, whose cells are all points");
      }
      require_on_mesh(
          sites, k,
          {(complex_.place(spot) - sites.places[k]).norm(),
           CellFinder::box_of(complex_, spot.cell).widest(), complex_.extent(), placed_.unit});
      if (sites.are_sources && !is_open(spot)) {
        refuse(sites.names(k),
               " is inside an obstacle: ", is_by_cell() ? "its cell" : "a corner of its cell",
               " has potential inf");
      }
      spots.push_back(spot);
    }
    return spots;
  }

  /// The cost of the straight line between two points of a cell, by the trapezoid rule.
  [[nodiscard]] double cost(const CellSpot& from, const Weights& to) {
    double sum = 0;
    for_each_share(from, to, [&](std::size_t k, double share, const Vector3& step) {
      sum += share * norm(from.cell, k).cost(step);
    });
    return sum;
  }

  /// Calls `visit(entry, rate)` with the derivatives of `cost` by the caller's entries of P.
  template <class Visitor>
  void for_each_rate(const CellSpot& from, const Weights& to, const Visitor& visit) {
    for_each_share(from, to, [&](std::size_t k, double share, const Vector3& step) {
      const Index own = site(from.cell, k);
      local_.move_to(problem_.entry(own), problem_.potential(own));
      visit(problem_.entry(own), share * placed_.unit * local_.rate(step));
    });
  }

 private:
  [[nodiscard]] bool is_by_cell() const { return placed_.is_medium_by_cell; }

  template <class Visitor>
  void for_each_share(const CellSpot& from, const Weights& to, const Visitor& visit) const {
    const Vector3 step = complex_.place({from.cell, to}) - complex_.place(from);
    for (std::size_t k = 0; k < to.size(); ++k) {
      if (const double share = (from.weights[k] + to[k]) / 2; share > 0) {
        visit(k, share, step);
      }
    }
  }

  /// Of the copies of a vertex the costliest counts, so that nothing slips through a seam.
  [[nodiscard]] Index costliest_copy(Node v) const {
    return *std::ranges::max_element(placed_.copies[v], {}, std::cref(problem_.potential));
  }

  [[nodiscard]] Index site(Node c, std::size_t corner) const {
    return is_by_cell() ? complex_.cell(c).label : site_at(complex_.cell(c).corners[corner]);
  }

  [[nodiscard]] Index site_at(Node v) const {
    const auto lender = lenders_.find(v);
    return lender != lenders_.end() ? lender->second : costliest_copy(v);
  }

  [[nodiscard]] SplitNorm read(Index site) {
    const double potential = problem_.potential(site);
    if (std::isinf(potential) || !problem_.fields.is_set()) {
      return {potential * placed_.unit};
    }
    problem_.fields.require_at(problem_.entry(site), potential);
    local_.move_to(problem_.entry(site), potential);
    return SplitNorm::of(local_, potential, placed_.unit);
  }

  /// A node of Γ is no obstacle to its own front: it takes the medium of its cheapest neighbor.
  void open_boundary() {
    for (const Node node : problem_.boundary) {
      const Node v = placed_.vertex_of[node];
      if (Index lender = costliest_copy(v); std::isinf(problem_.potential(lender))) {
        complex_.for_each_neighbor(v, [&](Node u) {
          const Index other = costliest_copy(u);
          lender = problem_.potential(other) < problem_.potential(lender) ? other : lender;
        });
        lenders_.emplace(v, lender);
      }
    }
  }

  const PlacedComplex& placed_;
  const Complex& complex_;
  const PlacedProblem& problem_;
  LocalNorm local_;
  Index stride_;
  /// By vertex or by cell. The scale is negative until it is read.
  LazyArray<SplitNorm> norms_;
  /// For each vertex of Γ in an obstacle, the site whose medium it takes.
  std::unordered_map<Node, Index> lenders_;
};

}  // namespace eikonal::detail
