#pragma once

#include <eikonal/graph/detail/stretch.hpp>
#include <eikonal/nonlocal/detail/directed/scaled_edges.hpp>
#include <eikonal/nonlocal/detail/point_space.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Whether all open nodes have the same `LocalNorm`.
template <Real Scalar>
bool can_straighten(const Anisotropy& fields, const Field<Scalar>& potential) {
  const Vector<Scalar>& values = potential.values();
  const auto differs = [least = *std::min_element(values.begin(), values.end())](Scalar value) {
    return value > least && std::isfinite(value);
  };
  return !fields.varies() &&
         (!fields.has_drift() || std::none_of(values.begin(), values.end(), differs));
}

/// A constant metric and drift, taken away by a change of coordinates, so that all that works
/// between the points carries over. With A = Lᵀ L and b as in `LocalNorm`,
///
///     f(x) = g(L x) + P b · x,
///
/// where g solves the plain problem on the stretched points or faces.
template <Real Scalar>
class Straightening {
 public:
  /// `needs` tells what the caller wants, for the refusal of fields that vary.
  Straightening(const Graph<Scalar>& graph, const Problem<Scalar>& problem, std::string_view needs,
                int threads)
      : plain_(outline_of(graph)),
        stretch_(find_stretch(checked_fields(graph, problem), problem.potential, needs)),
        graph_(stretched(graph, threads)) {}

  [[nodiscard]] const Graph<Scalar>& graph() const { return graph_; }

  /// The problem for g.
  [[nodiscard]] Problem<Scalar> posed(const Problem<Scalar>& problem) const {
    Vector<Scalar> initial = Vector<Scalar>::Zero(graph_.size());
    for (const Index node : problem.boundary) {
      initial[node] = static_cast<Scalar>(problem.initial[node] - tilt(node));
    }
    Problem<Scalar> result{problem.boundary, problem.potential, std::move(initial)};
    for (const PointSource& source : problem.point_sources) {
      const std::string name = concat("point_sources[", result.point_sources.size(), "]");
      const Vector3 place = plain_.embedding.place(source.position, name);
      result.point_sources.push_back({position(place), source.value - tilt(place)});
    }
    return result;
  }

  /// g from f with a sign of −1, and f from g with 1.
  [[nodiscard]] Vector<Scalar> tilted(Vector<Scalar> values, double sign) const {
    for (Index node = 0; node < values.size(); ++node) {
      values[node] = static_cast<Scalar>(values[node] + (sign * tilt(node)));
    }
    return values;
  }

  /// P b · x at a place of the plain graph.
  [[nodiscard]] double tilt(const Vector3& place) const { return lean_.dot(place); }

  /// Such a place as a position on the stretched graph.
  [[nodiscard]] Position position(const Vector3& place) const {
    const Vector3 image = stretch_(place) * outline_of(graph_).embedding.unit;
    return std::vector<double>(image.parts.begin(), image.parts.begin() + plain_.embedding.axes);
  }

  /// A place of the stretched graph as one of the plain graph.
  [[nodiscard]] Vector3 back(const Vector3& place) const { return stretch_.back(place); }

 private:
  [[nodiscard]] double tilt(Index node) const {
    return tilt(place_of_node(plain_, plain_.ordering.node(node)));
  }

  /// Sets `lean_` as well.
  Stretch find_stretch(const Anisotropy& fields, const Field<Scalar>& potential,
                       std::string_view needs) {
    if (!can_straighten(fields, potential)) {
      refuse(needs,
             ", but on a Graph that needs one metric and one drift for all nodes, and with "
             "a drift one potential; use first order, and its option paths");
    }
    const Vector<Scalar>& values = potential.values();
    const Index open = std::min_element(values.begin(), values.end()) - values.begin();
    if (std::isinf(values[open])) {
      return {};
    }
    LocalNorm norm(fields);
    norm.move_to(open, values[open]);
    for (Index k = 0; k < fields.axes(); ++k) {
      Vector3 step(0, 0, 0);
      step[k] = plain_.embedding.unit;
      lean_[k] = values[open] * norm.odd(step);
    }
    return {norm.gram().data(), fields.axes()};
  }

  [[nodiscard]] GraphStorage<Scalar> stretched(const Graph<Scalar>& graph, int threads) const {
    const Embedding& given = plain_.embedding;
    const Placement placement{.unit = given.unit * stretch_.scale(), .axes = given.axes};
    if (given.faces) {
      return {.ordering = plain_.ordering,
              .embedding = {placement, given.faces->stretched(stretch_, placement)}};
    }
    GraphStorage<Scalar> result = storage_of(graph);
    Embedding& embedding = result.embedding;
    static_cast<Placement&>(embedding) = placement;
    // A stretched neighborhood looks thinner than it is.
    const PointSpace<Scalar> space(storage_of(graph));
    embedding.frames.resize(given.points.size());
    parallel_for_each(given.points.size(), threads, [&](Index u) {
      Frame frame = space.frame(u);
      frame.axis =
          unit_or_zero(frame.dimension == 1 ? stretch_(frame.axis) : stretch_.normal(frame.axis));
      embedding.frames[u] = frame;
      embedding.points[u] = stretch_(given.points[u]);
    });
    const auto scale = [&](Edges<Scalar>& edges) {
      edges.for_each([&](Index u, Index v, Index entry) {
        const Vector3 along = unit_or_zero(given.points[u] - given.points[v]);
        if (along.square() > 0) {
          edges.weights[entry] /= static_cast<Scalar>(stretch_.scale() * stretch_(along).norm());
        }
      });
    };
    scale(result.outgoing);
    if (result.reverse) {
      scale(*result.reverse);
    }
    return result;
  }

  const GraphStorage<Scalar>& plain_;
  /// P b, for places.
  Vector3 lean_{0, 0, 0};
  Stretch stretch_;
  Graph<Scalar> graph_;
};

}  // namespace eikonal::detail
