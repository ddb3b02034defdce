#pragma once

#include <eikonal/mesh/detail/simplices/cell_medium.hpp>

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// Where the sources of a problem lie in a complex. Threads may share it.
class CellSources {
 public:
  struct Source {
    /// It has no cell at a vertex that is in none.
    CellSpot spot;
    Vector3 place;
    double value;
    /// Whether it is no part of a line, a surface or a region of Γ.
    bool is_point = true;
  };

  CellSources(const PlacedComplex& placed, const PlacedProblem& problem, CellMedium& medium) {
    const Complex& complex = placed.complex;
    for (const Node node : problem.boundary) {
      const Node v = placed.vertex_of[node];
      const double value = problem.values[all_.size()];
      all_.push_back({complex.spot_at(v), complex.point(v), value});
      double& least = boundary_.try_emplace(v, value).first->second;
      least = std::min(least, value);
    }
    for (Index k = 0; k < all_.size(); ++k) {
      complex.for_each_neighbor(placed.vertex_of[problem.boundary[k]], [&](Node u) {
        all_[k].is_point = all_[k].is_point && !is_on_boundary(u);
      });
    }
    for (const CellSpot& spot : medium.locate(problem.points)) {
      all_.push_back({spot, complex.place(spot), problem.values[all_.size()]});
    }
    for (const Source& source : all_) {
      if (source.is_point) {
        medium.for_each_open_cell(source.spot, [&](const CellSpot& same, const FlatCell&) {
          points_.emplace(same.cell, std::pair(same, source.value));
        });
      }
    }
  }

  /// The sources of Γ, and then the point sources.
  [[nodiscard]] const Buffer<Source>& all() const { return all_; }

  [[nodiscard]] bool is_on_boundary(Node v) const { return boundary_.contains(v); }

  /// ψ at a vertex, or +∞ outside Γ.
  [[nodiscard]] double boundary_value(Node v) const {
    return is_on_boundary(v) ? boundary_.at(v) : infinity<double>;
  }

  /// Calls `visit(spot, value)` for the sources in a cell that are points.
  template <class Visitor>
  void for_each_point_in(Node cell, const Visitor& visit) const {
    for (auto [entry, end] = points_.equal_range(cell); entry != end; ++entry) {
      visit(entry->second.first, entry->second.second);
    }
  }

  /// The source that would reach a place first in a constant medium; null if there are none.
  [[nodiscard]] const Source* earliest(const Vector3& place, const SplitNorm& norm) const {
    const auto time = [&](const Source& each) {
      return each.value + norm.cost(place - each.place);
    };
    return all_.empty() ? nullptr : std::ranges::min_element(all_, {}, time);
  }

 private:
  Buffer<Source> all_;
  /// By vertex.
  std::unordered_map<Node, double> boundary_;
  /// By cell.
  std::unordered_multimap<Node, std::pair<CellSpot, double>> points_;
};

}  // namespace eikonal::detail
