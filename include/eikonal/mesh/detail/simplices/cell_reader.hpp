#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/mesh/detail/simplices/cell_marching.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <set>

namespace eikonal::detail {

/// Reads a solution between the vertices of a complex, by the update that made it. Each thread
/// needs its own.
template <class = Deferred>
class CellReader {
 public:
  /// The arguments must outlive this.
  CellReader(const PlacedComplex& placed, const PlacedProblem& problem, const CellSources& sources,
             const NodeFunction& f)
      : placed_(placed),
        complex_(placed.complex),
        problem_(problem),
        sources_(sources),
        f_(f),
        medium_(placed, problem) {}

  /// The value at a spot; +∞ if the spot, or a corner of its cell, is unreached.
  [[nodiscard]] double value(const CellSpot& spot) {
    if (const Node v = complex_.vertex_at(spot); v >= 0) {
      return value_at(v);
    }
    // Among the corners that a cut-off has left, the best way may be missing.
    bool is_cut_off = false;
    complex_.for_each_corner(
        spot, [&](Node v, double) { is_cut_off = is_cut_off || std::isinf(value_at(v)); });
    if (is_cut_off) {
      return first_leg(spot).value;
    }
    aim_at(spot);
    const Leg leg = best_leg(spot, [](const CellSpot&) { return true; });
    return std::max(std::min(leg.value, first_leg(spot).value), floor_at(spot));
  }

  /// From the spot to its source; empty if it is unreached.
  [[nodiscard]] Polyline ray(const CellSpot& spot) {
    Polyline places;
    for (const Leg& leg : trace(spot)) {
      if (const Vector3 place = complex_.place(leg.foot);
          places.empty() || (place - places.back()).norm() > complex_.tolerance()) {
        places.push_back(place);
      }
    }
    return places;
  }

  /// The derivatives of a spot's value by the caller's entries of P: the lengths of its ray.
  [[nodiscard]] Buffer<Partial> rates(const CellSpot& spot) {
    const Buffer<Leg> legs = trace(spot);
    double cost = 0;
    for (const Leg& leg : legs) {
      cost += medium_.cost(leg.foot, leg.end);
    }
    // The ray and the value differ by the method's error. The row is to give back the value.
    const double factor = cost > 0 ? std::max(value(spot) - legs.back().start, 0.0) / cost : 1;
    Buffer<Partial> row;
    for (const Leg& leg : legs) {
      medium_.for_each_rate(leg.foot, leg.end, [&](Index entry, double rate) {
        row.push_back({entry, factor * rate});
      });
    }
    return row;
  }

 private:
  /// The method's error lets a ray cost more than its value, by these shares of the value in a
  /// smooth medium and in a rough one. The tighter is tried first, as it leaves fewer detours open.
  static constexpr double smooth_excess = 0.05;
  static constexpr double rough_excess = 0.2;

  /// A straight way through one cell.
  struct Leg {
    CellSpot foot{};
    Weights end{};
    /// At the end.
    double value = infinity<double>;
    /// f at the foot, if a source is there.
    double start = infinity<double>;
  };

  [[nodiscard]] double value_at(Node v) const { return f_(placed_.copies[v][0]); }

  /// A solution does not store the radius of its front, so this picks the likeliest source, from
  /// which `sample` estimates the radius.
  void aim_at(const CellSpot& spot) {
    center_ = nullptr;
    medium_.for_each_open_cell(spot, [&](const CellSpot& same, const FlatCell& flat) {
      if (center_ == nullptr) {
        center_ =
            sources_.earliest(complex_.place(spot), *flat.norms[heaviest_corner(same.weights)]);
      }
    });
  }

  [[nodiscard]] FrontSample sample(Node v, const SplitNorm& norm) const {
    if (center_ == nullptr || !center_->is_point) {
      return {value_at(v), 0, complex_.point(v)};
    }
    const Vector3 way = complex_.point(v) - center_->place;
    const double time = value_at(v) - center_->value - norm.odd.dot(way);
    const double radius =
        std::max(norm.scale > 0 ? time / norm.scale : 0, std::sqrt(norm.square(way)));
    return {value_at(v), CellUpdate::spreading_over(radius, norm.scale), center_->place};
  }

  /// The best way to a spot from the faces of its cells, of those whose feet are allowed.
  template <class IsAllowed>
  [[nodiscard]] Leg best_leg(const CellSpot& spot, const IsAllowed& is_allowed) {
    Leg best;
    medium_.for_each_open_cell(spot, [&](const CellSpot& same, const FlatCell& flat) {
      const Simplex& cell = complex_.cell(same.cell);
      CornerSet known = 0;
      for (std::size_t k = 0; k < cell.size; ++k) {
        known |= std::isfinite(value_at(cell.corners[k])) ? only_corner(k) & flat.open : 0;
      }
      CellUpdate update(flat, known,
                        [&](std::size_t k) { return sample(cell.corners[k], *flat.norms[k]); });
      update.aim_at(same.weights, *flat.norms[heaviest_corner(same.weights)]);
      for (CornerSet face = 1; face < cell.all(); ++face) {
        CellArrival arrival{best.value};
        if ((face & ~known) == 0) {
          update.try_from(face, arrival);
        }
        if (const CellSpot foot{same.cell, snapped(arrival.foot)};
            arrival.value < best.value && is_allowed(foot)) {
          best = {foot, same.weights, arrival.value};
        }
      }
    });
    return best;
  }

  /// A ray that passes an edge or a corner to within rounding goes through it.
  static Weights snapped(Weights weights) {
    constexpr double least_weight = 1e-9;
    const std::size_t heaviest = heaviest_corner(weights);
    weights[heaviest] = 0;
    std::ranges::replace_if(weights, [](double weight) { return weight < least_weight; }, 0);
    weights[heaviest] = 1 - weighted(weights, {1, 1, 1, 1});
    return weights;
  }

  /// The best straight way to a spot from a source in one of its cells.
  [[nodiscard]] Leg first_leg(const CellSpot& spot) {
    Leg best;
    medium_.for_each_open_cell(spot, [&](const CellSpot& same, const FlatCell&) {
      sources_.for_each_point_in(same.cell, [&](const CellSpot& source, double start) {
        if (const double value = start + medium_.cost(source, same.weights); value < best.value) {
          best = {source, same.weights, value, start};
        }
      });
    });
    return best;
  }

  /// A lower bound on the value at a spot: that of the nearest corner, less the cost of going
  /// there. It makes the values continuous at the corners, whichever solver gave those. It allows
  /// for first order, which pays the medium at the end of a step, and for values in `float`.
  [[nodiscard]] double floor_at(const CellSpot& spot) {
    const std::size_t k = heaviest_corner(spot.weights);
    const Node v = complex_.cell(spot.cell).corners[k];
    double cost = infinity<double>;
    medium_.for_each_open_cell(spot, [&](const CellSpot& same, const FlatCell& flat) {
      const std::size_t own = complex_.cell(same.cell).place_of(v);
      const double by_end = flat.norms[own]->cost(flat.places[own] - complex_.place(spot));
      cost = std::min(cost, std::max(by_end, medium_.cost(same, at_corner(own))));
    });
    return sources_.is_on_boundary(v) ? -infinity<double>
                                      : value_at(v) - (cost * (1 + float_rounding));
  }

  /// ψ at a spot all of whose corners are on Γ; elsewhere +∞.
  [[nodiscard]] double boundary_value(const CellSpot& spot) const {
    double sum = 0;
    complex_.for_each_corner(
        spot, [&](Node v, double weight) { sum += weight * sources_.boundary_value(v); });
    return sum;
  }

  /// From the spot back to its source. The first leg has no length.
  [[nodiscard]] Buffer<Leg> trace(const CellSpot& spot) {
    if (const Node v = complex_.vertex_at(spot); v >= 0 && sources_.is_on_boundary(v)) {
      return {1, {spot, spot.weights, value_at(v), value_at(v)}};
    }
    if (std::isinf(value(spot))) {
      return {};
    }
    Buffer<Leg> legs = search_within(spot, {smooth_excess, rough_excess});
    if (legs.empty()) {
      // No path costs what the given values say, as where first order jumped a wall. So the ray
      // follows the values of a fresh march.
      if (own_values_.empty()) {
        Cutoff never(infinity<double>, {});
        CellMarching<> marching(placed_, problem_, CellMarching<>::Steps::dropped);
        marching.run(never);
        own_values_ = marching.result({}).values;
      }
      const NodeFunction own = [&](Index u) { return own_values_[u]; };
      legs = CellReader(placed_, problem_, sources_, own)
                 .search_within(spot, {smooth_excess, rough_excess, 1, infinity<double>});
    }
    if (legs.empty()) {
      refuse("no source can be reached from start through open cells; the solution must be this ",
             "problem's, and at high order if there are obstacles");
    }
    return legs;
  }

  /// In a cheap pocket a ray can surround itself with faces that it has used. It must then
  /// backtrack, and not leave by a costly detour. So its cost may exceed its value only by each of
  /// these shares in turn.
  [[nodiscard]] Buffer<Leg> search_within(const CellSpot& spot,
                                          std::initializer_list<double> shares) {
    const double total = value(spot);
    aim_at(spot);
    const double rise = center_ != nullptr ? std::abs(total - center_->value) : 0;
    Buffer<Leg> legs;
    for (const double share : shares) {
      if (legs.empty()) {
        legs = search(spot, std::isinf(share) ? share : total + (share * rise));
      }
    }
    return legs;
  }

  /// Steps back from face to face. It takes none twice, and backs out of a dead end, so it ends
  /// even where the values are level. Empty if it finds no way that arrives by the `deadline`.
  [[nodiscard]] Buffer<Leg> search(const CellSpot& spot, double deadline) {
    std::set<ByCorner<Node>> used{face_of(spot)};
    const auto is_new = [&](const CellSpot& foot) { return !used.contains(face_of(foot)); };
    Buffer<Leg> legs(1, {spot, spot.weights});
    Buffer<double> spent(1, 0);
    while (!legs.empty() && std::isinf(legs.back().start)) {
      const CellSpot here = legs.back().foot;
      const Leg next = best_leg(here, is_new);
      const double start = boundary_value(here);
      if (const Leg first = first_leg(here); is_as_good(first, next)) {
        legs.push_back(first);
      } else if (std::isfinite(start) && start <= next.value) {
        legs[legs.size() - 1].start = start;
      } else if (std::isfinite(next.value) && spent.back() + next.value <= deadline) {
        used.insert(face_of(next.foot));
        legs.push_back(next);
        spent.push_back(spent.back() + medium_.cost(next.foot, next.end));
      } else {
        legs.pop_back();
        spent.pop_back();
      }
    }
    return legs;
  }

  /// Beside a source the sag is least certain, and a ray must not circle the source to gain by it.
  static bool is_as_good(const Leg& first, const Leg& other) {
    constexpr double sag_error = 0.05;  // Of the leg's cost.
    return std::isfinite(first.value) &&
           first.value - (sag_error * (first.value - first.start)) <= other.value;
  }

  [[nodiscard]] ByCorner<Node> face_of(const CellSpot& spot) const {
    ByCorner<Node> face{-1, -1, -1, -1};
    std::size_t count = 0;
    complex_.for_each_corner(spot, [&](Node v, double) { face[count++] = v; });
    return face;
  }

  const PlacedComplex& placed_;
  const Complex& complex_;
  const PlacedProblem& problem_;
  const CellSources& sources_;
  const NodeFunction& f_;
  CellMedium medium_;
  /// The values of a fresh march, by node, once a ray has needed them.
  Buffer<double> own_values_;
  /// The likeliest source of the current receiver, or null.
  const CellSources::Source* center_ = nullptr;
};

}  // namespace eikonal::detail
