#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace eikonal::detail {

/// Calls `visit(run, shifts)` for runs of consecutive nodes that cover the grid, from several
/// threads. `shifts_at(index)` gives the shifts for the nodes with that index along the axis. All
/// nodes of a run have the same shifts.
template <class ShiftsAt, class Visitor>
void for_each_run(const Axis& axis, Index nodes, int threads, const ShiftsAt& shifts_at,
                  const Visitor& visit) {
  Buffer<decltype(shifts_at(0))> shifts(axis.extent);
  Buffer<Index> run_ends(axis.extent);
  for (Index index = axis.extent; index-- > 0;) {
    shifts[index] = shifts_at(index);
    const bool goes_on = index + 1 < axis.extent && shifts[index + 1] == shifts[index];
    run_ends[index] = goes_on ? run_ends[index + 1] : index + 1;
  }
  parallel_for(nodes, 1 << 14, threads, [&](Range range) {
    for (Index u = range.begin; u < range.end;) {
      const Index index = axis.index_of(u);
      const Index end = u - (u % axis.stride) + ((run_ends[index] - index) * axis.stride);
      visit(Range{u, std::min(end, range.end)}, shifts[index]);
      u = end;
    }
  });
}

/// Raises each number to the largest within `radius` nodes along every axis.
template <std::size_t radius, class Number>
void dilate(const std::vector<Axis>& axes, Buffer<Number>& numbers, int threads) {
  Buffer<Number> raised(numbers.size());
  for (const Axis& axis : axes) {
    const auto shifts_at = [&](Index index) {
      std::array<Index, (2 * radius) + 1> shifts{};
      for (Index steps = -Index{radius}; Index & shift : shifts) {
        const Index other = axis.shifted(index, steps++);
        shift = other < 0 ? 0 : (other - index) * axis.stride;
      }
      return shifts;
    };
    for_each_run(axis, numbers.size(), threads, shifts_at, [&](Range run, const auto& shifts) {
      const Number* const from = numbers.data();
      Number* const to = raised.data();
      for (Index u = run.begin; u < run.end; ++u) {
        Number largest = 0;
        for (const Index shift : shifts) {
          largest = std::max(largest, from[u + shift]);
        }
        to[u] = largest;
      }
    });
    numbers.swap(raised);
  }
}

}  // namespace eikonal::detail
