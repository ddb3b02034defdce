#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/detail/sources.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/types.hpp>

#include <cstddef>

namespace eikonal::detail {

/// One row for each source, from `solve(that source, options)`, which gives the values at all
/// nodes. The columns are `options.targets`, or else all nodes. Threads take whole rows.
template <Real Scalar, class Solve>
Matrix<Scalar> source_table(const Sources<Scalar>& sources, Index nodes,
                            const StationaryOptions& options, const Solve& solve) {
  if (options.nearest_source || options.paths) {
    refuse("nearest_source or paths is set, but a table holds values only; use solve_stationary");
  }
  const bool all_nodes = options.targets.empty();
  Matrix<Scalar> table(sources.size(), all_nodes ? nodes : std::ssize(options.targets));
  StationaryOptions serial = options;
  serial.threads = 1;
  serial.progress = {};

  const Meter meter(options.progress);
  parallel_for(sources.size(), 1, {options.threads, meter}, [&](Range row) {
    const Vector<Scalar> values = solve(sources.only(row.begin), serial);
    for (Index k = 0; k < table.cols(); ++k) {
      table(row.begin, k) = values[all_nodes ? k : options.targets[static_cast<std::size_t>(k)]];
    }
  });
  meter.finish();
  return table;
}

}  // namespace eikonal::detail
