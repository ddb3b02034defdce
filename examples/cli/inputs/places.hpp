#pragma once

#include "cli/maps/coordinate_system.hpp"

#include <Eigen/Core>

#include <optional>
#include <string>
#include <vector>

namespace cli {

/// A source or a receiver: one node, those of a mask, or else a position in the user's coordinates.
struct Place {
  std::string name;
  std::vector<Index> nodes{};
  Eigen::VectorXd position{};
  /// When a source starts, if it has a time of its own.
  std::optional<double> start{};
};

using Places = std::vector<Place>;

/// How the user refers to the nodes of some input.
class Nodes {
 public:
  Nodes() = default;
  Nodes(const Nodes&) = delete;
  Nodes& operator=(const Nodes&) = delete;
  virtual ~Nodes() = default;

  /// How many nodes the user can refer to by number. `numbered` gives the node for such a number.
  [[nodiscard]] virtual Index size() const = 0;
  [[nodiscard]] virtual Index numbered(Index number) const { return number; }

  /// If the nodes have names, the user cannot refer to them by number.
  [[nodiscard]] virtual bool has_names() const { return false; }
  [[nodiscard]] virtual std::optional<Index> named(const std::string& /*name*/) const { return {}; }

  /// Empty if the nodes have no positions.
  [[nodiscard]] virtual Words coordinate_names() const = 0;
  /// False for an array, whose coordinate names are made up, so that only their order counts.
  [[nodiscard]] virtual bool has_named_axes() const { return true; }
  [[nodiscard]] virtual Eigen::VectorXd position(Index node) const = 0;
  [[nodiscard]] virtual const CoordinateSystem& system() const = 0;

  /// One value a node.
  [[nodiscard]] virtual Eigen::VectorXd read_mask(const std::string& path) const = 0;
};

/// Reads the places in this order: nodes, a file of nodes, positions, a file of positions, a mask.
/// `role` is "source" or "receiver".
Places read_places(const Arguments& arguments, const PlaceFlags& flags, const std::string& role,
                   const Nodes& nodes);

/// The positions to mark in a plot, one a row. Masks are left out.
ek::Matrix<double> marks_of(const Places& places, const Nodes& nodes);

inline void require_sources(const Arguments& arguments) {
  if (!arguments.sources.has_any()) {
    refuse("there is no source; give --source, --source-at, --source-file, --source-at-file or ",
           "--source-mask");
  }
}

}  // namespace cli
