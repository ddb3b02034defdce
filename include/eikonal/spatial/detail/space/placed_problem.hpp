#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <functional>

namespace eikonal::detail {

/// P or f at a node of the hidden order. It looks up the caller's array, which is never copied.
using NodeFunction = std::function<double(Index)>;

/// The relative error that a `Space` allows in a solution in `float`: a few units of rounding.
inline constexpr double float_rounding = 1e-6;

/// The places of some point sources, or of some receivers.
struct Sites {
  Buffer<Vector3> places{};
  EntryNames names{};
  /// A source in an obstacle is refused, and a receiver there is unreached.
  bool are_sources = false;
};

/// A checked problem as a `Space` takes it: with nodes in the hidden order, and positions as
/// places.
struct PlacedProblem {
  /// By node; or by the caller's cell, on a mesh whose medium is by cell.
  NodeFunction potential;
  bool is_constant = false;
  Buffer<Node> boundary{};
  Sites points{};
  /// f at each source: those of `boundary`, and then the `points`.
  Buffer<double> values{};
  /// Only a `CellSpace` reads these. `entry` turns an argument of `potential` into the caller's
  /// number for it, which the `fields` take.
  Anisotropy fields{};
  std::function<Index(Index)> entry = std::identity();
};

/// A node that a site reaches in a straight line.
struct PointSeed {
  Index node;
  /// What the line costs: its `length` times the mean of P at the node and at `anchor`.
  double value;
  /// Where the site lies once it is moved onto the space, and the way from there to the node.
  Vector3 place;
  Vector3 offset;
  /// The number of the site.
  Index source;
  /// In the caller's unit.
  double length;
  Index anchor;
};

/// Gives the seeds of a problem's points the numbers and the values of their sources.
inline Buffer<PointSeed> from_sources(const PlacedProblem& problem, Buffer<PointSeed> seeds) {
  for (PointSeed& seed : seeds) {
    seed.source += problem.boundary.size();
    seed.value += problem.values[seed.source];
  }
  return seeds;
}

}  // namespace eikonal::detail
