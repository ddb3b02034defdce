#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/high_order/rings/arm.hpp>
#include <eikonal/grid/detail/high_order/rings/reduced_basis.hpp>
#include <eikonal/grid/detail/medium/crossing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>
#include <vector>

namespace eikonal::detail::high_order {

/// A closed surface of simplices around a node, whose corners are nodes. Arms that are all linked
/// to one another span a *face* of it.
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
      find_facets({1, {i}});
    }
    join_facets();
  }

  /// Fills in what the ring knows of a norm √(vᵀ A v): the one that all nodes share, or else that
  /// of plain length.
  void measure(const double* gram) {
    for (Arm<Dimension>& arm : arms) {
      arm.length = std::sqrt(square_under(m_, gram, arm.step));
      longest = std::max(longest, arm.length);
    }
    for (Arm<Dimension>& arm : arms) {
      for (auto& link : arm.links) {
        const Arm<Dimension>& other = arms[link.arm];
        const double product = dot(m_, times(m_, gram, arm.step), other.step);
        link.turn = other.length - (product / arm.length);
        shortcut = std::max(shortcut, link.turn / 2);
        width = std::max(width,
                         (arm.length * arm.length) + (other.length * other.length) - (2 * product));
      }
    }
    for (Facet<Dimension>& facet : facets) {
      if (!facet.invert(m_, arms, gram, facet.inverse)) {
        facet.inverse = {};
      }
    }
  }

  /// Makes the `lines`, once the arms have their lengths.
  void pack() {
    for (const Arm<Dimension>& arm : arms) {
      if (arm.voxels.size() > Line<Dimension>::most_voxels) {
        lines.clear();
        return;
      }
      Line<Dimension> line{
          arm.length,           arm.end_share, {}, {}, static_cast<Node>(arm.end.shift),
          !arm.contacts.empty()};
      for (Index k = 0; k < arm.voxels.size(); ++k) {
        line.shares[k] = arm.voxels[k].share;
        line.shifts[k] = static_cast<Node>(arm.voxels[k].place.shift);
        has_long_arms = true;
      }
      lines.push_back(line);
    }
  }

  /// Calls `visit(arm)` for those that are linked to all of a foot's.
  template <class Visitor>
  void for_each_next_corner(const Foot<Dimension>& foot, const Visitor& visit) const {
    for (const auto& link : arms[foot.arms[0]].links) {
      bool is_linked = true;
      for (Index i = 1; i < foot.size; ++i) {
        is_linked = is_linked && arms[foot.arms[i]].is_linked[static_cast<std::size_t>(link.arm)];
      }
      if (is_linked) {
        visit(link.arm);
      }
    }
  }

  /// The first facet that has all the arms of a foot, and not the one given as `without`.
  [[nodiscard]] std::uint8_t facet_with(const Foot<Dimension>& foot, Index without = -1) const {
    for (Index number = 0; number < facets.size(); ++number) {
      const auto has = [&](Index arm) {
        const Index* const own = facets[number].arms.data();
        return std::find(own, own + m_, arm) != own + m_;
      };
      if (std::all_of(foot.arms.data(), foot.arms.data() + foot.size, has) && !has(without)) {
        return static_cast<std::uint8_t>(number);
      }
    }
    return no_facet;
  }

  Buffer<Arm<Dimension>> arms;
  /// Only a cube of radius 1 has these: its facets, and the arms that are its basis or opposite.
  Buffer<Facet<Dimension>> facets;
  PerAxis<Index, 6> basis_arms{};
  /// None if an arm is too long for one.
  Buffer<Line<Dimension>> lines;
  bool has_long_arms = false;
  /// Of the arms along each axis. Their rows reach three times as far.
  Offset reach{};
  // Under the norm that it was measured by:
  double longest = 0;
  /// The most that a step from a face is shorter than the mean of its corners' arms.
  double shortcut = 0;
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
        relative(end), relative(opposite), {}, crossing.pieces()[0].share, {}, {}, {}};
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
        typename Arm<Dimension>::Link link{b, {}, {}, {}, 0};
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
        arms[a].is_linked.set(static_cast<std::size_t>(b));
      }
    }
  }

  /// Adds those that have these corners, and otherwise only later arms.
  void find_facets(const Foot<Dimension>& corners) {
    if (corners.size == m_) {
      facets.push_back({corners.arms, {}, {}, {}});
      return;
    }
    for_each_next_corner(corners, [&](Index next) {
      if (Foot<Dimension> more = corners; next > corners.arms[corners.size - 1]) {
        more.arms[more.size++] = next;
        find_facets(more);
      }
    });
  }

  void join_facets() {
    for (Facet<Dimension>& facet : facets) {
      for (Index i = 0; i < m_; ++i) {
        Foot<Dimension> others{m_ - 1, facet.arms};
        others.arms[i] = facet.arms[m_ - 1];
        facet.beside[i] = facet_with(others, facet.arms[i]);
        for (Index j = 0; j < i; ++j) {
          facet.links[i + j - 1] = arms[facet.arms[i]].link_to(facet.arms[j]);
        }
      }
    }
  }

  const Axis* axes_;
  Dimension m_;
};

}  // namespace eikonal::detail::high_order
