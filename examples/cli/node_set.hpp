#pragma once

#include <eikonal/eikonal.hpp>

#include "cli/input.hpp"

#include <optional>
#include <variant>

namespace cli {

using Domain = std::variant<ek::Graph<double>, ek::KernelCloud<double>>;

struct Discretization {
  Domain domain;
  ek::Order order = ek::Order::first;
  bool is_mesh = false;
};

/// The input of `info`, `distance` and `evolve`: points, a mesh, or a network with no positions.
class NodeSet {
 public:
  explicit NodeSet(const Arguments& arguments);

  /// Empty for a network.
  [[nodiscard]] const ek::Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const std::optional<Eigen::SparseMatrix<double>>& lengths() const {
    return lengths_;
  }
  [[nodiscard]] Index size() const { return lengths_ ? lengths_->rows() : geometry_.points.rows(); }

  /// The ε for the number of neighbors that was asked for, or 32.
  [[nodiscard]] double suggested_epsilon() const;

  /// By default a kernel's for a front, and the most accurate for distances.
  [[nodiscard]] Discretization discretization(bool is_for_front) const;

  /// With the sources that are given by number.
  [[nodiscard]] ek::Problem<double> problem() const;

  /// Adds those given by position: on the faces of `mesh` if there is one and they lie on it, and
  /// else at the nearest points.
  void place_sources(ek::Problem<double>& problem, const ek::Graph<double>* mesh) const;

 private:
  [[nodiscard]] std::string graph_kind(bool is_for_front) const;
  [[nodiscard]] Domain named_domain(const std::string& kind, bool is_for_front) const;
  [[nodiscard]] Domain kernel_domain(const std::string& kernel) const;
  [[nodiscard]] ek::Field<double> field(const std::string& word, Index column) const;

  const Arguments& arguments_;
  ek::Geometry geometry_;
  std::optional<Eigen::SparseMatrix<double>> lengths_;
  std::vector<Eigen::VectorXd> source_positions_;
};

}  // namespace cli
