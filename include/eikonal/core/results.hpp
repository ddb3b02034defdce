#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/types.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

/// Why a run ended.
enum class Status : std::uint8_t {
  finished,    ///< It reached the final time.
  steady,      ///< It met `steady_tolerance`.
  stopped,     ///< The observer stopped it.
  step_limit,  ///< It had no final time, and was not steady after `max_steps`.
};

/// The values at one of the `snapshot_times`.
template <Real Scalar = double>
struct Snapshot {
  double time = 0;          ///< The time that was asked for.
  Vector<Scalar> values{};  ///< f at each node at that time.
};

/// The result of `evolve`.
template <Real Scalar = double>
struct Evolution {
  /// f at `time`, in the caller's order. Obstacles hold +∞.
  Vector<Scalar> values{};
  double time = 0;  ///< When the run ended.
  /// The number of steps that this call took.
  Index steps = 0;
  double time_step = 0;              ///< The Δt that it used.
  Status status = Status::finished;  ///< Why it ended.
  /// One for each of the `snapshot_times` that the run reached, earliest first.
  std::vector<Snapshot<Scalar>> snapshots{};
};

/// The result of `solve_stationary`. A structured binding names its first three fields.
template <Real Scalar = double>
struct StationarySolution {
  /// f in the caller's order. Obstacles and unreached nodes hold +∞.
  Vector<Scalar> values{};
  /// If asked for: the source from which each node has its value, or −1. Sources are counted
  /// through the problem's `boundary`, and on through its `point_sources`.
  Vector<Index> nearest_source{};
  /// If asked for: the node before each on its path, or −1 at sources and unreached nodes.
  Vector<Index> predecessors{};
  /// The order that it was solved with, for derivatives. One built by hand may leave it empty.
  std::optional<Order> order{};
  double p = detail::infinity<double>;  ///< The p that it was solved with.

  // For structured bindings.
  template <std::size_t field>
  [[nodiscard]] auto& get() & {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] const auto& get() const& {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] auto&& get() && {
    return std::move(get<field>());
  }

  template <std::size_t field>
  [[nodiscard]] const auto&& get() const&& {
    return std::move(get<field>());
  }

 private:
  template <std::size_t field>
  static auto& field_of(auto& solution) {
    if constexpr (field == 0) {
      return solution.values;
    } else {
      return field == 1 ? solution.nearest_source : solution.predecessors;
    }
  }
};

/// The result of `nearest_place`.
struct NearestPlace {
  /// The position on the domain that is nearest to the given one.
  Eigen::VectorXd position{};
  /// How far apart the two are.
  double distance = 0;
  /// The node that is nearest to the given position.
  Index node = 0;
};

/// The result of `sensitivity`: derivatives with respect to the fields of a `Problem`.
template <Real Scalar = double>
struct Sensitivity {
  Vector<Scalar> potential{};  ///< By P at each node, or in each cell under `medium_by_cell`.
  Vector<Scalar> initial{};    ///< By ψ at each node. It is 0 outside Γ.
};

}  // namespace eikonal

/// @cond
// NOLINTBEGIN(cert-dcl58-cpp): the standard asks for these specializations.
template <eikonal::Real Scalar>
struct std::tuple_size<eikonal::StationarySolution<Scalar>>
    : std::integral_constant<std::size_t, 3> {};

template <std::size_t field, eikonal::Real Scalar>
struct std::tuple_element<field, eikonal::StationarySolution<Scalar>> {
  using type = eikonal::Vector<std::conditional_t<field == 0, Scalar, eikonal::Index>>;
};
// NOLINTEND(cert-dcl58-cpp)
/// @endcond
