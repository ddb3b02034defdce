#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cstddef>
#include <string>

namespace eikonal::detail {

/// The sources of a checked problem, or one of them. They are numbered through `boundary`, and on
/// through `point_sources`. The problem must outlive this.
template <Real Scalar>
class Sources {
 public:
  explicit Sources(const Problem<Scalar>& problem)
      : problem_(&problem), chosen_{0, first_point() + std::ssize(problem.point_sources)} {}

  /// One source, which keeps its number.
  [[nodiscard]] Sources only(Index source) const {
    Sources result = *this;
    result.chosen_ = {source, source + 1};
    return result;
  }

  [[nodiscard]] const Problem<Scalar>& problem() const { return *problem_; }
  [[nodiscard]] Index size() const { return chosen_.size(); }

  [[nodiscard]] bool contains(Index source) const {
    return source >= chosen_.begin && source < chosen_.end;
  }

  /// The numbers of the nodes of Γ.
  [[nodiscard]] Range boundary() const {
    return {std::min(chosen_.begin, first_point()), std::min(chosen_.end, first_point())};
  }

  /// The numbers of the point sources.
  [[nodiscard]] Range points() const {
    return {std::max(chosen_.begin, first_point()), std::max(chosen_.end, first_point())};
  }

  /// The names of the point sources in error messages.
  [[nodiscard]] EntryNames point_names() const {
    return {"point_sources", points().begin - first_point()};
  }

  /// The name of one point source.
  [[nodiscard]] std::string name(Index source) const {
    return point_names()(source - points().begin);
  }

  /// The node of Γ, or −1 for a point source.
  [[nodiscard]] Index node(Index source) const {
    return source < first_point() ? problem_->boundary[static_cast<std::size_t>(source)] : -1;
  }

  /// The position of a point source.
  [[nodiscard]] const Position& position(Index source) const { return point(source).position; }

  /// f at a source.
  [[nodiscard]] double value(Index source) const {
    return source < first_point() ? problem_->initial[node(source)] : point(source).value;
  }

  /// Calls `visit(source, node)` for Γ, backward, so that a node which is listed twice is visited
  /// last under its first number.
  template <class Visitor>
  void for_each_node(const Visitor& visit) const {
    for (Index source = boundary().end - 1; source >= boundary().begin; --source) {
      visit(source, node(source));
    }
  }

 private:
  [[nodiscard]] Index first_point() const { return std::ssize(problem_->boundary); }

  [[nodiscard]] const PointSource& point(Index source) const {
    return problem_->point_sources[static_cast<std::size_t>(source - first_point())];
  }

  const Problem<Scalar>* problem_;
  Range chosen_;
};

}  // namespace eikonal::detail
