#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>
#include <eikonal/mesh/detail/weighted/front_piece.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>

namespace eikonal::detail {

/// Solves ‖∇f‖ = P on a mesh where P varies.
///
/// Each edge holds a few samples of the front, and more if it is long or P changes along it. They
/// are carried across one face at a time, on straight legs that pay the integral of P. So nothing
/// is jumped over, whatever the shape of the triangles.
template <class = Deferred>
class FaceMarching {
 public:
  FaceMarching(const FaceMedium& medium, MeshFront& front)
      : medium_(medium),
        mesh_(medium.mesh()),
        front_(front),
        radii_(mesh_.vertices(), 0),
        strips_(mesh_.sides()) {
    Index total = 0;
    for (Node side = 0; side < mesh_.sides(); ++side) {
      if (mesh_.is_last_twin(side)) {
        const Strip strip{total, side, count_pieces(side), least_gain(side)};
        total += strip.pieces - 1;
        mesh_.for_each_twin(side, [&](Node each) { strips_[each] = strip; });
      }
    }
    samples_ = Buffer<EdgeSample>(total, EdgeSample{});
  }

  /// A piece may dip below both of its samples, so a value may fall this far below the front.
  [[nodiscard]] double lag() const { return lag_; }
  void advance(double value) { floor_ = std::max(floor_, value - lag_); }

  /// From a source that is at no vertex.
  void start(const MeshSource& source) {
    const EdgeSample from{source.arrival};
    spread(source.spot, from);
    if (source.spot.kind == MeshSpot::Kind::edge && !mesh_.is_wire(source.spot.index)) {
      shine(source.spot, from, source.spot.index, -1);
    }
  }

  void leave(Node v) {
    spread(spot_at_vertex(mesh_, v), sample_at(v));
    mesh_.for_each_edge(v, [&](Node side, Node) {
      if (medium_.is_open(side)) {
        front_.wake(strips_[side].edge, front_[v].value);
      }
    });
  }

  void cross(Node edge) {
    load(edge);
    run_along(edge);
    mesh_.for_each_twin(edge, [&](Node side) {
      cut_pieces(side);
      if (medium_.is_open(side) && !pieces_.empty()) {
        list_targets(side);
        carry(side / 3, {0, targets_.size()}, {0, pieces_.size()});
      }
    });
  }

  /// `target` is in the `Layout` of the side, and has this P.
  [[nodiscard]] Foot foot(Node side, const Vector2& target, double potential) {
    load(side);
    cut_pieces(side);
    Foot best;
    for (const FrontPiece& piece : pieces_) {
      const auto [x, sample] = piece.toward(target, potential, -1);
      best = sample.arrival.value < best.value ? Foot{x, sample.arrival.value} : best;
    }
    return best;
  }

  /// Every `foot` is known already.
  static void retrace(Node /*side*/, double /*at*/) {}

 private:
  /// The samples of an edge. Number 0 and number `pieces` are its vertices.
  struct Strip {
    /// The place of number 1 in `samples_`.
    Index first;
    /// The side that stands for the edge.
    Node edge;
    int pieces;
    /// The result of `least_gain`, which is a length.
    float least_gain;
  };

  struct Target {
    Node side;
    int number;
    Vector2 place;
    double potential;
  };

  /// Whether a sample gains enough to be passed on. The margin is far below the method's error. It
  /// grows with P too, or values would creep down around a tiny face beside a source.
  static bool is_news(const EdgeSample& sample, const Arrival& held, double potential) {
    return sample.arrival.value + (1e-9 * (sample.arrival.value + potential)) < held.value;
  }

  /// Slivers lie side by side in thousands, and each gain would sweep across them all. So a front
  /// that crosses one again must gain a share of its height. A better route gains more, and the
  /// noise of the samples less.
  [[nodiscard]] float least_gain(Node side) const {
    constexpr double least_share = 0.02;
    constexpr double sliver_aspect = 32;
    const Layout layout = mesh_.layout(side);
    const double height = layout.place(mesh_.point(mesh_.apex(side)))[1];
    return sliver_aspect * height < layout.length ? static_cast<float>(least_share * height) : 0;
  }

  /// The range of some potentials, as a share of the highest.
  static double change_of(std::initializer_list<double> potentials) {
    const auto [low, high] = std::minmax(potentials);
    return high > 0 ? 1 - (low / high) : 0;
  }

  int count_pieces(Node side) {
    const auto [a, b] = mesh_.ends(side);
    if (mesh_.is_wire(side) || !medium_.is_passable(side)) {
      return 1;
    }
    const double high = std::max(medium_.at(a), medium_.at(b));
    const double change = change_of({medium_.at(a), medium_.at(b)});
    const double length = mesh_.distance(a, b);
    const double pieces =
        std::ceil(std::max({2.0, std::min(32 * change, 12.0), 128 * length / mesh_.extent()}));
    lag_ = std::max(lag_, 2 * high * length / pieces);
    return static_cast<int>(pieces);
  }

  [[nodiscard]] double share(Node side, Index number) const {
    return static_cast<double>(number) / strips_[side].pieces;
  }

  [[nodiscard]] double potential_at(Node side, Index number) const {
    const auto [a, b] = mesh_.ends(side);
    return medium_.at(a) + (share(side, number) * (medium_.at(b) - medium_.at(a)));
  }

  [[nodiscard]] EdgeSample sample_at(Node v) const {
    return {{front_[v].value, front_[v].source, v}, radii_[v]};
  }

  void reach(Node v, EdgeSample sample) {
    sample.arrival.value = std::max(sample.arrival.value, floor_);
    if (is_news(sample, front_[v], medium_.at(v)) && front_.reach(v, sample.arrival)) {
      radii_[v] = sample.radius;
    }
  }

  /// Returns whether that lowered a sample between the vertices.
  bool offer(Node side, Index number, EdgeSample sample) {
    const Strip& strip = strips_[side];
    if (number == 0 || number == strip.pieces) {
      reach(mesh_.ends(side)[number == 0 ? 0 : 1], sample);
      return false;
    }
    sample.arrival.value = std::max(sample.arrival.value, floor_);
    EdgeSample& held = samples_[strip.first + number - 1];
    const double potential = potential_at(side, number);
    const double least =
        sample.face >= 0 && sample.face == held.face ? strip.least_gain * potential : 0;
    const bool is_lower = is_news(sample, held.arrival, potential) &&
                          sample.arrival.value + least < held.arrival.value;
    held = is_lower ? sample : held;
    return is_lower;
  }

  /// In straight lines from a spot to all that is in its faces.
  void spread(const MeshSpot& spot, const EdgeSample& from) {
    const double potential = medium_.at(spot);
    medium_.for_each_vertex_around(spot, [&](Node v) {
      reach(v, from.moved((mesh_.point(v) - spot.place).norm(), potential, medium_.at(v), -1));
    });
    for_each_side_around(mesh_, spot, [&](Node side) {
      if (medium_.is_open(side)) {
        shine(spot, from, side, side / 3);
      }
    });
  }

  void shine(const MeshSpot& spot, const EdgeSample& from, Node side, Node face) {
    const Layout layout = mesh_.layout(side);
    const double potential = medium_.at(spot);
    for (int k = 1; k < strips_[side].pieces; ++k) {
      const double length = (layout.point(share(side, k) * layout.length) - spot.place).norm();
      const EdgeSample sample = from.moved(length, potential, potential_at(side, k), face);
      if (offer(side, k, sample)) {
        front_.wake(strips_[side].edge, sample.arrival.value);
      }
    }
  }

  void load(Node side) {
    const Strip& strip = strips_[side];
    const auto [a, b] = mesh_.ends(side);
    line_.resize(strip.pieces + 1);
    line_[0] = sample_at(a);
    std::copy_n(samples_.data() + strip.first, strip.pieces - 1, &line_[1]);
    line_[strip.pieces] = sample_at(b);
    width_ = mesh_.distance(a, b) / strip.pieces;
  }

  void run_along(Node edge) {
    const auto step = [&](Index from, Index to) {
      const EdgeSample sample =
          line_[from].moved(width_, potential_at(edge, from), potential_at(edge, to), -1);
      if (is_news(sample, line_[to].arrival, potential_at(edge, to))) {
        offer(edge, to, sample);
        line_[to] = sample;
      }
    };
    for (Index k = 1; k < line_.size(); ++k) {
      step(k - 1, k);
    }
    for (Index k = line_.size() - 1; k > 0; --k) {
      step(k, k - 1);
    }
  }

  /// Rays bend toward a higher P. So one that came through a face turns back into it only if P
  /// rises from the side into the face, and only where it grazes the side: the more P changes, the
  /// more steeply it may meet it. This is the least cosine of that angle.
  [[nodiscard]] double turning_cosine(Node side) const {
    const double first = medium_.at(mesh_.ends(side)[0]);
    const double second = medium_.at(mesh_.ends(side)[1]);
    const double apex = medium_.at(mesh_.apex(side));
    const Vector3& origin = mesh_.point(mesh_.ends(side)[0]);
    const Vector3 along = mesh_.point(mesh_.ends(side)[1]) - origin;
    const double foot = (mesh_.point(mesh_.apex(side)) - origin).dot(along) / along.square();
    return apex > first + (foot * (second - first)) ? 1 - change_of({first, second, apex}) : 1;
  }

  void cut_pieces(Node side) {
    const double least_cosine = turning_cosine(side);
    pieces_.clear();
    for (Index k = 0; k + 1 < line_.size(); ++k) {
      if (std::isfinite(line_[k].arrival.value + line_[k + 1].arrival.value)) {
        const FrontPiece piece(line_[k], line_[k + 1], static_cast<double>(k) * width_, width_,
                               {potential_at(side, k), potential_at(side, k + 1)}, side / 3);
        if (!piece.turns_back() || std::abs(piece.cosine()) > least_cosine) {
          pieces_.push_back(piece);
        }
      }
    }
  }

  /// The samples of the flanks, in order from the first end of the side over the apex to the
  /// second.
  void list_targets(Node side) {
    const Layout layout = mesh_.layout(side);
    const Vector2 apex = layout.place(mesh_.point(mesh_.apex(side)));
    targets_.clear();
    for (std::size_t end = 0; end < 2; ++end) {
      const Node flank = Mesh::flanks(side)[end];
      const int pieces = strips_[flank].pieces;
      const Vector2 pivot(end == 0 ? 0 : layout.length, 0);
      for (int k = 1; k < pieces + (end == 0 ? 1 : 0); ++k) {
        const int steps = end == 0 ? k : pieces - k;
        const int number = mesh_.ends(side)[end] < mesh_.apex(side) ? steps : pieces - steps;
        targets_.push_back({flank, number, pivot + (share(flank, steps) * (apex - pivot)),
                            potential_at(flank, number)});
      }
    }
  }

  /// Gives each target its best piece. Shortest paths do not cross, so the piece that is best for
  /// the middle target divides the search for the others.
  void carry(Node face, Range targets, Range pieces) {
    if (targets.size() == 0) {
      return;
    }
    const Index middle = targets.begin + (targets.size() / 2);
    const Target& target = targets_[middle];
    EdgeSample best;
    Index chosen = pieces.begin;
    for (Index k = pieces.begin; k < pieces.end; ++k) {
      const EdgeSample sample = pieces_[k].toward(target.place, target.potential, face).sample;
      if (sample.arrival.value < best.arrival.value) {
        best = sample;
        chosen = k;
      }
    }
    if (offer(target.side, target.number, best)) {
      front_.wake(strips_[target.side].edge, best.arrival.value);
    }
    // A way through a sample belongs to the pieces on both sides of it.
    carry(face, {targets.begin, middle}, {pieces.begin, std::min(chosen + 2, pieces.end)});
    carry(face, {middle + 1, targets.end}, {std::max(chosen - 1, pieces.begin), pieces.end});
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  MeshFront& front_;
  /// The rest of a vertex's sample is in `front_`.
  Buffer<float> radii_;
  /// By side.
  Buffer<Strip> strips_;
  Buffer<EdgeSample> samples_;
  double lag_ = 0;
  /// No value is lowered below this, so that a solve may stop early with the same values.
  double floor_ = 0;

  // These describe the current edge.
  Buffer<EdgeSample> line_;
  double width_ = 0;
  Buffer<FrontPiece> pieces_;
  Buffer<Target> targets_;
};

}  // namespace eikonal::detail
