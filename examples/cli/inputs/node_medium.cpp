#include "cli/inputs/node_medium.hpp"

#include "cli/inputs/given_values.hpp"

#include <cmath>

namespace cli {
namespace {

/// Refuses a value that fails `is_allowed`. `rule` describes the allowed values for the message.
template <class Test>
void require_each(const GivenValues& given, const Test& is_allowed, const char* rule) {
  for (Index k = 0; k < given.rows.size(); ++k) {
    if (const double value = given.rows.data()[k]; !is_allowed(value)) {
      const char* const site = given.site == Site::cell ? " in cell " : " at node ";
      refuse(given.flag, " has ", value,
             given.site == Site::whole ? "" : concat(site, k / given.rows.cols()), "; it must be ",
             rule);
    }
  }
}

/// Reads a flag's values, and puts the value `obstacle` where the input file marks missing data.
GivenValues read_closing_gaps(const Arguments& arguments, const NodeSet& nodes, const char* flag,
                              const std::string& word, double obstacle) {
  GivenValues given = read_given(arguments, nodes, flag, {word}, 1);
  if (const Index gaps = given.rows.array().isNaN().count();
      gaps > 0 && nodes.may_lack_data() && nodes.geometry().point_data.contains(word)) {
    say(arguments, "no data, and so an obstacle: ", counted(gaps, "point"));
    given.rows = given.rows.array().isNaN().select(obstacle, given.rows);
  }
  return given;
}

GivenValues read_potential(const Arguments& arguments, const NodeSet& nodes) {
  if (arguments.speeds.empty()) {
    return read_closing_gaps(arguments, nodes, "--potential", arguments.potential, HUGE_VAL);
  }
  if (arguments.potential != Arguments().potential) {
    refuse("--speed is the inverse of --potential; give only one of them");
  }
  GivenValues speeds = read_closing_gaps(arguments, nodes, "--speed", arguments.speeds, 0);
  require_each(speeds, [](double speed) { return speed >= 0; }, "positive, or 0 for an obstacle");
  speeds.rows = speeds.rows.cwiseAbs().cwiseInverse();
  return speeds;
}

GivenValues read_metric(const Arguments& arguments, const NodeSet& nodes) {
  const Index m = nodes.geometry().points.cols();
  const bool has_speeds = !arguments.along.empty();
  GivenValues given = read_given(
      arguments, nodes, "--metric", arguments.metric, has_speeds ? m : m * m,
      has_speeds ? ", for a direction with --along and --across"
                 : concat(" for a matrix, or ", m, " for a direction with --along and --across"));
  require_each(given, [](double x) { return std::isfinite(x); }, "finite");
  if (!has_speeds) {
    return given;
  }
  const GivenValues along = read_given(arguments, nodes, "--along", {arguments.along}, 1);
  const GivenValues across = read_given(arguments, nodes, "--across", {arguments.across}, 1);
  for (const GivenValues* speeds : {&along, &across}) {
    require_each(*speeds, [](double x) { return x > 0 && std::isfinite(x); }, "a positive speed");
  }
  if (given.site == Site::whole && given.rows.isZero(0)) {
    refuse("--metric is a direction of length 0");
  }
  const Site site = common_site({&given, &along, &across});
  // In one dimension the direction is irrelevant, and a column of them would be read as one vector.
  const ek::Matrix<double> directions = m == 1 ? ek::Matrix<double>::Ones(1, 1) : given.rows;
  const ek::Matrix<double> metric =
      ek::directional_metric(directions, along.field(), across.field());
  return {site == given.site ? "--metric" : "--along or --across",
          metric.replicate(metric.rows() == 1 ? given.rows.rows() : 1, 1), site};
}

/// A node, or the center of a cell.
Eigen::Vector3d place_of(const ek::Geometry& geometry, Index row, bool is_by_cell) {
  if (!is_by_cell) {
    return geometry.points.row(row);
  }
  const auto center = [&](const auto& corners) -> Eigen::Vector3d {
    return geometry.points(corners, Eigen::indexing::all).colwise().mean();
  };
  return geometry.tetrahedra.rows() > 0 ? center(geometry.tetrahedra.row(row))
                                        : center(geometry.faces[row]);
}

/// Rotates the metric at each place from east, north and up to the Cartesian axes of space.
ek::Matrix<double> metric_in_space(const ek::Matrix<double>& metric, const NodeSet& nodes,
                                   bool is_by_cell) {
  const Index m = nodes.geometry().points.cols();
  ek::Matrix<double> result(is_by_cell ? nodes.cells() : nodes.size(), 9);
  for (Index row = 0; row < result.rows(); ++row) {
    const Eigen::Matrix3d axes = nodes.chart().axes_at(place_of(nodes.measured(), row, is_by_cell));
    const auto own = ek::Matrix<double>::Map(&metric(std::min(row, metric.rows() - 1), 0), m, m);
    // Chords dip below the sphere, so with no heights the way up needs a cost too.
    Eigen::Matrix3d local = Eigen::Matrix3d::Identity() * own.diagonal().mean();
    local.topLeftCorner(m, m) = own;
    const Eigen::Matrix3d turned = axes.transpose() * local * axes;
    result.row(row) = turned.reshaped().transpose();
  }
  return result;
}

void check_metric_flags(const Arguments& arguments, const NodeSet& nodes) {
  if (arguments.along.empty() != arguments.across.empty() ||
      (arguments.metric.empty() && !arguments.along.empty())) {
    refuse("--along and --across are the speeds for a direction in --metric; give all three");
  }
  if (!arguments.metric.empty() && nodes.network()) {
    refuse("a network has its own lengths, which no direction changes; leave out --metric");
  }
}

}  // namespace

NodeMedium read_node_medium(const Arguments& arguments, const NodeSet& nodes) {
  check_metric_flags(arguments, nodes);
  const GivenValues potential = read_potential(arguments, nodes);
  const GivenValues initial = read_given(arguments, nodes, "--initial", {arguments.initial}, 1);
  const GivenValues metric =
      arguments.metric.empty() ? GivenValues() : read_metric(arguments, nodes);
  if (initial.site == Site::cell) {
    refuse("--initial has values by cell; it must have one for each node");
  }
  const bool is_by_cell = common_site({&potential, &metric}) == Site::cell;
  if (is_by_cell && nodes.cells() == 0) {
    refuse("values by cell need faces or tetrahedra, but the cells of this file are lines");
  }
  ek::check_problem(is_by_cell ? nodes.cells() : nodes.size(), {.potential = potential.field()});
  ek::check_problem(nodes.size(), {.initial = initial.field()});
  NodeMedium medium{{.potential = potential.field(), .initial = initial.field()}, is_by_cell};
  if (!arguments.metric.empty()) {
    medium.problem.metric =
        nodes.chart().is_curved() ? metric_in_space(metric.rows, nodes, is_by_cell) : metric.rows;
  }
  return medium;
}

}  // namespace cli
