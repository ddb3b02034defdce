#pragma once

#include <eikonal/eikonal.hpp>

#include "cli/inputs/input.hpp"
#include "cli/maps/geodesy.hpp"
#include "cli/outputs/output.hpp"
#include "support/figure.hpp"

#include <optional>
#include <unordered_map>

namespace cli {

/// The input of `info`, `distance` and `evolve`: points, a mesh, or a network with or without
/// positions.
class NodeSet {
 public:
  NodeSet(const Arguments& arguments, ek::InputFile file);

  /// The points have no columns if there are no positions. Columns that flags name are point data.
  [[nodiscard]] const ek::Geometry& geometry() const { return geometry_; }
  /// The geometry in which lengths are measured. On a globe its points are Cartesian, in 3-D.
  [[nodiscard]] const ek::Geometry& measured() const { return in_space_ ? *in_space_ : geometry_; }
  [[nodiscard]] const Chart& chart() const { return chart_; }
  /// Whether the file can say that a point has no value.
  [[nodiscard]] bool may_lack_data() const { return is_lidar_; }
  /// The distance between two nodes: straight, or on a globe along a great circle at an even climb.
  [[nodiscard]] double length(Index from, Index to) const;
  [[nodiscard]] const std::optional<ek::Network>& network() const { return network_; }
  [[nodiscard]] Index size() const { return geometry_.points.rows(); }
  [[nodiscard]] bool is_volume() const { return geometry_.tetrahedra.rows() > 0; }
  /// How many tetrahedra or faces can have a medium of their own.
  [[nodiscard]] Index cells() const {
    return geometry_.lines.size() > 0 ? 0 : geometry_.tetrahedra.rows() + geometry_.faces.size();
  }

  [[nodiscard]] std::string name_of(Index node) const;
  [[nodiscard]] std::optional<Index> named(const std::string& name) const;
  [[nodiscard]] Words coordinate_names() const;
  [[nodiscard]] Index nearest(const Eigen::VectorXd& position) const;

  /// Refuses a format that needs positions, if there are none or too many coordinates.
  void require_fit(const std::string& format) const;

  /// There is one name for each frame, and the last frame is the result.
  void save(const Output& output, const std::vector<ek::Snapshot<double>>& frames,
            const Words& names) const;

  [[nodiscard]] pictures::Figure figure(const Eigen::VectorXd& values,
                                        const ek::Matrix<double>& sources,
                                        const std::string& label) const;

 private:
  void read_points(ek::InputFile file, const Words& columns);
  void read_edges(ek::InputFile file);
  void read_coordinates(const ek::Network& network);
  void hint_at_edges() const;
  void choose_chart(const std::string& path);
  [[nodiscard]] ek::Network network_of_lines() const;
  void say_contents() const;
  /// The faces, or those on the outside of a volume.
  [[nodiscard]] ek::Faces surface() const;

  const Arguments& arguments_;
  ek::Geometry geometry_;
  std::optional<ek::Geometry> in_space_;
  Chart chart_;
  bool is_lidar_ = false;
  std::optional<ek::Network> network_;
  std::unordered_map<std::string, Index> numbers_;
  /// 1 if node 0 has no position of its own, since the files count from 1.
  Index unplaced_ = 0;
};

/// The segments of some polylines, each as two corners.
ek::Faces segments_of(const ek::Faces& lines);

}  // namespace cli
