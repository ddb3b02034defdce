#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/high_order/rings/face.hpp>
#include <eikonal/grid/detail/high_order/rings/reduced_basis.hpp>
#include <eikonal/grid/detail/medium/crossing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <span>
#include <utility>
#include <vector>

namespace eikonal::detail::high_order {

/// A closed surface of simplices around a node, whose corners are nodes. An *arm* is the segment
/// from a corner to the node, and a *link* is an edge between two corners. Arms that are all linked
/// to one another span a *face*. A *facet* is a face with as many corners as there are axes.
template <class Dimension>
class Ring {
 public:
  using Offset = WholeCells<Dimension>;

  /// The neighbors along the axes, in any dimension.
  Ring(const std::vector<Axis>& axes, Dimension m) : axes_(axes.data()), m_(m) {
    for (Index k = 0; k < 2 * m; ++k) {
      Offset offset{};
      offset[k / 2] = k % 2 == 0 ? -1 : 1;
      add_arm(offset, Corners::open);
    }
    link([](Index a, Index b) { return a / 2 != b / 2; });
    if constexpr (has_cubes<Dimension>) {
      list_faces(false);
    }
  }

  /// The square or cube with this radius in a basis, cut up as in Kuhn's triangulation.
  Ring(const std::vector<Axis>& axes, Dimension m, int radius, const LatticeBasis& basis,
       Corners corners)
      : axes_(axes.data()), m_(m) {
    Buffer<std::array<int, 3>> points;
    const int side = (2 * radius) + 1;
    for (int number = 0; number < side * side * (m == 3 ? side : 1); ++number) {
      const std::array point{(number / side % side) - radius, (number % side) - radius,
                             m == 3 ? (number / side / side) - radius : 0};
      if (std::max({std::abs(point[0]), std::abs(point[1]), std::abs(point[2])}) == radius) {
        points.push_back(point);
        Offset offset{};
        for (std::size_t k = 0; std::cmp_less(k, Index{m}); ++k) {
          offset.items[k] =
              (point[0] * basis[0][k]) + (point[1] * basis[1][k]) + (point[2] * basis[2][k]);
        }
        add_arm(offset, corners);
      }
    }
    const auto is_outward = [&](const std::array<int, 3>& from, const std::array<int, 3>& to) {
      bool is_step = true;
      bool shares_a_side = false;
      for (std::size_t k = 0; k < 3; ++k) {
        is_step = is_step && std::abs(to[k] - from[k]) <= 1 && std::abs(to[k]) >= std::abs(from[k]);
        shares_a_side = shares_a_side || (to[k] == from[k] && std::abs(to[k]) == radius);
      }
      return is_step && shares_a_side;
    };
    link([&](Index a, Index b) {
      return a != b && (is_outward(points[a], points[b]) || is_outward(points[b], points[a]));
    });
    for (Index i = 0, count = 0; i < points.size() && radius == 1; ++i) {
      if (std::abs(points[i][0]) + std::abs(points[i][1]) + std::abs(points[i][2]) == 1) {
        basis_arms[count++] = i;
      }
    }
    list_faces(radius == 1);
  }

  // Its faces point into it.
  Ring(const Ring&) = delete;
  Ring(Ring&&) = delete;
  Ring& operator=(const Ring&) = delete;
  Ring& operator=(Ring&&) = delete;
  ~Ring() = default;

  /// Fills in what the ring knows of a norm √(vᵀ A v): the one that all nodes share, or else that
  /// of plain length.
  void measure(const double* gram) {
    for (Arm<Dimension>& arm : arms) {
      arm.length = std::sqrt(square_under(m_, gram, arm.step));
      longest = std::max(longest, arm.length);
    }
    for (Face<Dimension>& face : faces) {
      with_size(face, [&](auto size) {
        face.shape.measure(size, [&](Index i, Index j) -> Batch {
          return dot(m_, times(m_, gram, arms[face.arms[i]].step), arms[face.arms[j]].step);
        });
      });
      if (face.size == 2) {
        turn = std::max({turn, face.shape.turns[1][0], face.shape.turns[2][0]});
        spread = std::max(spread, std::abs(arms[face.arms[0]].length - arms[face.arms[1]].length));
        width = std::max(width, square_under(m_, gram, face.links[0]->across[0].offset));
      }
    }
  }

  /// Gives each arm its `heading`.
  void head_along(const Ring& inner) {
    for (Arm<Dimension>& arm : arms) {
      double closest = -infinity<double>;
      for (Index number = 0; number < inner.facets; ++number) {
        // All facets of a cube are alike, so the one with the nearest middle will do.
        double along = 0;
        for (Index i = 0; i < m_; ++i) {
          const Cells<Dimension>& corner = inner.arms[inner.faces[number].arms[i]].step;
          along += dot(m_, arm.step, corner) / std::sqrt(dot(m_, corner, corner));
        }
        arm.heading = along > closest ? static_cast<std::uint8_t>(number) : arm.heading;
        closest = std::max(closest, along);
      }
    }
  }

  /// From a foot to the node, in each lane.
  [[nodiscard]] Steps<Dimension> step_from(const Foot<Dimension>& foot) const {
    Steps<Dimension> step;
    for (Index k = 0; k < m_; ++k) {
      step[k] = 0;
      for (Index i = 0; i < foot.size; ++i) {
        step[k] += foot.weights[i] * arms[foot.arms[i]].step[k];
      }
    }
    return step;
  }

  /// The face with the arms of a foot.
  void span(const Foot<Dimension>& foot, Face<Dimension>& face) const {
    face.size = foot.size;
    for (Index i = 0; i < foot.size; ++i) {
      face.arms[i] = foot.arms[i];
      for (Index j = 0; j < i; ++j) {
        face.links[Face<Dimension>::pair(i, j)] = &arms[foot.arms[i]].link_to(foot.arms[j]);
      }
    }
  }

  /// Calls `visit(arm)` for each arm that is linked to all the arms of a foot.
  template <class Visitor>
  void for_each_next_corner(const Foot<Dimension>& foot, const Visitor& visit) const {
    for (const auto& link : arms[foot.arms[0]].links) {
      bool is_linked = true;
      for (Index i = 1; i < foot.size; ++i) {
        is_linked = is_linked && arms[foot.arms[i]].linked.contains(link.arm);
      }
      if (is_linked) {
        visit(link.arm);
      }
    }
  }

  /// The first facet that has all the arms of a foot, and not the one given as `without`.
  [[nodiscard]] std::uint8_t facet_with(const Foot<Dimension>& foot, Index without = -1) const {
    for (Index number = 0; number < facets; ++number) {
      const auto has = [&](Index arm) {
        const Index* const own = faces[number].arms.data();
        return std::find(own, own + m_, arm) != own + m_;
      };
      if (std::all_of(foot.arms.data(), foot.arms.data() + foot.size, has) && !has(without)) {
        return static_cast<std::uint8_t>(number);
      }
    }
    return no_facet;
  }

  Buffer<Arm<Dimension>> arms;
  /// The faces with at least two corners, the largest first. The axial ring has too many to list in
  /// more than three dimensions.
  Buffer<Face<Dimension>> faces;
  /// The number of facets, and the arms along ± the basis vectors. Both are set only for a square
  /// or a cube of radius 1.
  Index facets = 0;
  PerAxis<Index, 6> basis_arms{};
  /// How far the arms reach along each axis. The rows of their links reach three times as far.
  Offset reach{};
  // Under the norm that it was measured by:
  double longest = 0;
  /// The most that an arm is longer than its part along a linked one.
  double turn = 0;
  /// The most that the lengths of two linked arms differ.
  double spread = 0;
  /// The square of the longest link.
  double width = 0;

 private:
  [[nodiscard]] Relative<Dimension> relative(const Offset& offset) const {
    Index shift = 0;
    for (Index k = 0; k < m_; ++k) {
      shift += offset[k] * axes_[k].stride;
    }
    return {shift, offset};
  }

  void add_arm(const Offset& end, Corners corners) {
    Crossing crossing;
    crossing.follow(m_, [](Index) { return 0.0; }, [&](Index k) -> double { return end[k]; });
    Offset opposite{};
    for (Index k = 0; k < m_; ++k) {
      opposite[k] = -end[k];
    }
    Arm<Dimension> arm{
        relative(end), relative(opposite), {}, {}, crossing.pieces()[0].share, {}, {}, {}};
    const auto stepped = [&](Offset offset, AxisSet axes) {
      for_each_axis(axes, [&](Index k) { offset[k] += end[k] < 0 ? -1 : 1; });
      return offset;
    };
    Buffer<Offset> voxels;
    for (const Crossing::Piece& piece : crossing.pieces()) {
      voxels.push_back(stepped(voxels.empty() ? Offset{} : voxels.back(), piece.axes));
      if (voxels.size() > 1 && voxels.size() < crossing.pieces().size()) {
        arm.voxels.push_back({relative(voxels.back()), piece.share});
      }
    }
    for (const auto& [from, to, axes, share] : crossing.contacts()) {
      typename Arm<Dimension>::Contact contact{
          {relative(voxels[from]), relative(voxels[to])}, {}, share};
      const Offset start = voxels[from];
      const AxisSet all = axes;
      for_each_axis(all, [&](Index first) {
        for_each_axis(all ^ (AxisSet{1} << first), [&](Index last) {
          contact.ways.push_back({relative(stepped(start, AxisSet{1} << first)),
                                  relative(stepped(start, all ^ (AxisSet{1} << last)))});
        });
      });
      if (corners == Corners::closed) {
        arm.contacts.push_back(std::move(contact));
      }
    }
    for (Index k = 0; k < m_; ++k) {
      arm.step[k] = -end[k];
      arm.steps[k] = -end[k];
      reach[k] = std::max(reach[k], std::abs(end[k]));
    }
    arms.push_back(std::move(arm));
  }

  template <class IsLinked>
  void link(const IsLinked& is_linked) {
    for (Index a = 0; a < arms.size(); ++a) {
      for (Index b = 0; b < arms.size(); ++b) {
        if (!is_linked(a, b)) {
          continue;
        }
        typename Arm<Dimension>::Link link{b, {}, {}, {}};
        const auto sum = [&](int of_a, int of_b) {
          Offset offset{};
          for (Index k = 0; k < m_; ++k) {
            offset[k] = (of_a * arms[a].end.offset[k]) + (of_b * arms[b].end.offset[k]);
          }
          return relative(offset);
        };
        link.row = {sum(3, 0), sum(2, 1), sum(1, 2), sum(0, 3)};
        link.near_row = {sum(2, 0), sum(1, 1), sum(0, 2)};
        link.across = {sum(1, -1), sum(-1, 1)};
        arms[a].links.push_back(link);
        arms[a].linked.insert(b);
      }
    }
  }

  /// Adds the faces with `size` corners that extend `corners` by arms of higher numbers.
  void find_faces(const Foot<Dimension>& corners, Index size) {
    if (corners.size == size) {
      for (Index i = 0; i < size; ++i) {
        arms[corners.arms[i]].faces.insert(faces.size());
      }
      faces.push_back({});
      span(corners, faces[faces.size() - 1]);
      return;
    }
    for_each_next_corner(corners, [&](Index next) {
      if (Foot<Dimension> more = corners; next > corners.arms[corners.size - 1]) {
        more.arms[more.size++] = next;
        find_faces(more, size);
      }
    });
  }

  [[nodiscard]] Buffer<Index> footprint_of(const Face<Dimension>& facet) const {
    Buffer<Index> shifts(1, 0);
    const auto include = [&](const Relative<Dimension>& place) {
      const auto is_beside = [&](Index shift) { return std::abs(shift - place.shift) <= 1; };
      if (std::none_of(shifts.begin(), shifts.end(), is_beside)) {
        shifts.push_back(place.shift);
      }
    };
    for (Index i = 0; i < m_; ++i) {
      include(arms[basis_arms[2 * i]].end);
      include(arms[basis_arms[(2 * i) + 1]].end);
      // In the plane, what lies behind a front stays in the cache.
      for (Index j = 0; j < i && m_ > 2; ++j) {
        const auto& link = *facet.links[facet.pair(i, j)];
        include(arms[facet.arms[i]].end);
        std::for_each(link.near_row.begin(), link.near_row.end(), include);
        std::for_each(link.row.begin(), link.row.end(), include);
      }
    }
    return shifts;
  }

  void list_faces(bool has_facets) {
    for (Index size = m_; size > 1; --size) {
      for (Index i = 0; i < arms.size(); ++i) {
        find_faces({1, {i}}, size);
      }
      facets = has_facets && size == m_ ? faces.size() : facets;
    }
    for (Face<Dimension>& facet : std::span(faces.begin(), faces.begin() + facets)) {
      for (Index i = 0; i < m_; ++i) {
        Foot<Dimension> others{m_ - 1, facet.arms};
        others.arms[i] = facet.arms[m_ - 1];
        facet.beside[i] = facet_with(others, facet.arms[i]);
      }
      facet.footprint = footprint_of(facet);
    }
  }

  const Axis* axes_;
  Dimension m_;
};

}  // namespace eikonal::detail::high_order
