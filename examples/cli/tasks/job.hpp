#pragma once

// What `distance` and `travel-time` share: from sources and receivers to all that is written.

#include <eikonal/core/options.hpp>
#include <eikonal/core/results.hpp>

#include "cli/inputs/places.hpp"
#include "cli/outputs/output.hpp"
#include "support/figure.hpp"

#include <Eigen/SparseCore>

#include <span>
#include <string>
#include <vector>

namespace cli {

/// A path from a source to a receiver. It has no rows if the receiver is unreached.
struct Path {
  /// One a row, in the user's coordinates. For a network without positions it has no columns.
  ek::Matrix<double> positions{};
  /// On a network: the name and the value of the node in each row.
  Words nodes{};
  std::vector<double> values{};
};

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Where fronts spread. It keeps its last solution.
class Space : public Nodes {
 public:
  /// Builds the domain, and moves the places onto it.
  virtual void prepare(Places& sources, Places& receivers) = 0;

  /// The solve may stop once it has the `targets`, if there are any.
  virtual const ek::StationarySolution<double>& solve(std::span<const Place> sources,
                                                      std::span<const Place> targets,
                                                      ek::StationaryOptions options) = 0;

  [[nodiscard]] virtual Eigen::VectorXd values(const Places& receivers) const = 0;
  [[nodiscard]] virtual std::vector<Path> paths(const Places& receivers) const = 0;

  /// The derivatives of the receivers' values (rows) by the nodes' costs (columns); for grids only.
  [[nodiscard]] virtual SparseRows jacobian(const Places& /*receivers*/) const { return {}; }

  /// A map has no data where the value is `unreached`.
  virtual void save_field(const Output& output, const Eigen::VectorXd& values,
                          const std::string& name, double unreached) const = 0;
  virtual void save_vtk_paths(const std::string& file, const std::vector<Path>& paths) const = 0;

  /// The user's positions, one a row, as x, y and perhaps z in the `system`.
  [[nodiscard]] virtual ek::Matrix<double> on_map(const ek::Matrix<double>& positions) const = 0;

  /// A figure of the last solution, with the sources and the paths.
  [[nodiscard]] virtual pictures::Figure figure(const Places& sources,
                                                const std::vector<Path>& paths) const = 0;
};

class Job {
 public:
  /// Checks the outputs, so make it before reading the input. `formats` are those of a field.
  Job(const Arguments& arguments, const std::string& formats);

  /// The formats of the requested fields, paths and plot, such as ".vtk" or ".png".
  [[nodiscard]] Words formats() const;

  /// Solves, and writes every requested output. `name` labels the values, such as "time".
  void run(Space& space, const std::string& name) const;

 private:
  [[nodiscard]] ek::StationaryOptions options() const;
  void save_nearest(const Space& space, const Places& sources,
                    const ek::Vector<Index>& seeds) const;
  void save_paths(const Space& space, const Places& receivers, const std::vector<Path>& paths,
                  const std::string& name) const;
  void save_path_table(const Space& space, const Places& receivers, const std::vector<Path>& paths,
                       const std::string& name) const;
  void save_table(Space& space, const Places& sources, const Places& receivers,
                  bool is_solved) const;

  const Arguments& arguments_;
  Output field_;
  Output nearest_;
  Output table_;
  Output jacobian_;
  Output paths_;
  Output plot_;
};

}  // namespace cli
