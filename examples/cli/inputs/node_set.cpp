#include "cli/inputs/node_set.hpp"

#include "cli/inputs/given_values.hpp"
#include "cli/outputs/outer_faces.hpp"

#include <algorithm>
#include <numbers>

namespace cli {
namespace {

constexpr double degree = std::numbers::pi / 180;

}  // namespace

ek::Faces segments_of(const ek::Faces& lines) {
  ek::Faces segments;
  for (Index line = 0; line < lines.size(); ++line) {
    for (std::size_t k = 1; k < lines[line].size(); ++k) {
      segments.add(lines[line].subspan(k - 1, 2));
    }
  }
  return segments;
}

NodeSet::NodeSet(const Arguments& arguments, ek::InputFile file) : arguments_(arguments) {
  const Words columns = column_words(arguments);
  const ek::FileFormat format = file.format();
  const bool has_own_layout =
      format == ek::FileFormat::matrix_market ||
      (format == ek::FileFormat::dimacs && extension_of(file.name) != ".co");
  if (!has_own_layout && !arguments.edges && !arguments.directed &&
      (format != ek::FileFormat::edge_list || arguments.chooses_graph())) {
    read_points(std::move(file), columns);
    if (format == ek::FileFormat::table && !arguments.degrees) {
      hint_at_edges();
    }
  } else if ((columns.empty() || !arguments.metric.empty()) &&
             (arguments.columns.empty() || !has_own_layout)) {
    read_edges(std::move(file));
  } else {
    refuse(file.name, " is a network, and its nodes have no columns; give numbers or files");
  }
}

void NodeSet::read_points(ek::InputFile file, const Words& columns) {
  if (!arguments_.coordinates.empty()) {
    refuse("--coordinates is for a network, but ", file.name,
           " is read as points; for an edge list give --edges");
  }
  const ek::FileFormat format = file.format();
  // These formats bring all their arrays unasked.
  const Words asked =
      format == ek::FileFormat::gmsh || format == ek::FileFormat::vtk ? Words() : columns;
  ek::GeometryOptions options{.columns = chosen_columns(arguments_),
                              .values = {asked.begin(), asked.end()},
                              .table = table_options(arguments_)};
  const bool has_flags =
      format == ek::FileFormat::las && file.bytes.size() > 25 && file.bytes[25] > 0;
  if (has_flags) {
    options.values.emplace_back("withheld");
  }
  geometry_ = ek::read_geometry(std::move(file), options);
  for (Index k = 0; const std::string& name : asked) {
    geometry_.point_data.emplace(name, geometry_.values.col(k++));
  }
  if (is_volume() && geometry_.points.cols() != 3) {
    refuse("tetrahedra need 3 coordinates, but --columns names ", geometry_.points.cols());
  }
  say_contents();
  if (has_flags && !geometry_.values.rightCols<1>().isZero()) {
    say(arguments_, geometry_.values.rightCols<1>().sum(),
        " points are flagged as withheld, and are used all the same");
  }
  if (arguments_.degrees) {
    lift_to_globe();
  } else if (degree_columns(geometry_.coordinate_names)) {
    say(arguments_, "lengths are in degrees, as if the globe were flat; for meters give --degrees ",
        "to distance or evolve");
  }
  if (geometry_.lines.size() > 0 && geometry_.faces.size() == 0 && !arguments_.chooses_graph() &&
      !arguments_.weld && arguments_.metric.empty()) {
    network_ = network_of_lines();
  }
}

void NodeSet::say_contents() const {
  say_skipped(arguments_, geometry_.skipped_lines);
  const Index tetrahedra = geometry_.tetrahedra.rows();
  say(arguments_, counted(size(), "point"), ", ",
      is_volume() ? concat(tetrahedra, tetrahedra == 1 ? " tetrahedron" : " tetrahedra")
                  : counted(geometry_.faces.size(), "face"),
      geometry_.lines.size() > 0 ? concat(", ", counted(geometry_.lines.size(), "line")) : "",
      "; columns: ", joined(geometry_.coordinate_names));
  if (!geometry_.passed_over.empty()) {
    say(arguments_, "passed over: ", joined(geometry_.passed_over));
  }
  if (!geometry_.missing_points.empty()) {
    say(arguments_, geometry_.missing_points.size(),
        " more points are NaN; they are left out, and get no number");
  }
}

ek::Faces NodeSet::surface() const {
  return is_volume() ? outer_faces(geometry_.points, geometry_.tetrahedra) : geometry_.faces;
}

ek::Network NodeSet::network_of_lines() const {
  const ek::Faces segments = segments_of(geometry_.lines);
  std::vector<Eigen::Triplet<double, Index>> edges;
  for (Index k = 0; k < segments.size(); ++k) {
    const Index from = segments[k][0];
    const Index to = segments[k][1];
    edges.insert(edges.end(), {{from, to, length(from, to)}, {to, from, length(from, to)}});
  }
  ek::Network network{{size(), size()}};
  network.lengths.setFromTriplets(edges.begin(), edges.end(), [](double a, double) { return a; });
  return network;
}

double NodeSet::length(Index from, Index to) const {
  const ek::Matrix<double>& points = measured().points;
  if (!arguments_.degrees) {
    return (points.row(from) - points.row(to)).stableNorm();
  }
  const Eigen::Vector3d a = points.row(from);
  const Eigen::Vector3d b = points.row(to);
  // This form keeps its digits both between neighbors and between antipodes.
  const double angle = 2 * std::atan2((a.normalized() - b.normalized()).norm(),
                                      (a.normalized() + b.normalized()).norm());
  return std::hypot(angle * (a.norm() + b.norm()) / 2, a.norm() - b.norm());
}

void NodeSet::lift_to_globe() {
  axes_ = degree_columns(geometry_.coordinate_names).value_or(axes_);
  if (geometry_.points.cols() < 2 || geometry_.points.cols() > 3) {
    refuse("--degrees needs longitude, latitude and perhaps a height, but the points have ",
           geometry_.points.cols(), " coordinates; choose with --columns");
  }
  ek::Geometry lifted = geometry_;
  lifted.points = to_measured(geometry_.points);
  lifted.normals = geometry_.points.cols() == 2 ? ek::Matrix<double>(lifted.points / earth_radius)
                                                : ek::Matrix<double>();
  in_space_ = std::move(lifted);
}

ek::Matrix<double> NodeSet::to_measured(const ek::Matrix<double>& positions) const {
  if (!arguments_.degrees) {
    return positions;
  }
  ek::Matrix<double> places(positions.rows(), 3);
  for (Index k = 0; const auto position : positions.rowwise()) {
    if (std::abs(position[axes_.north]) > 90) {
      refuse("a latitude is ", position[axes_.north],
             "; it must be in [-90, 90], and come after the longitude unless their names tell them "
             "apart");
    }
    const double east = position[axes_.east] * degree;
    const double north = position[axes_.north] * degree;
    places.row(k) << std::cos(north) * std::cos(east), std::cos(north) * std::sin(east),
        std::sin(north);
    places.row(k++) *=
        earth_radius + (position.size() == 3 ? position[3 - axes_.east - axes_.north] : 0);
  }
  return places;
}

ek::Matrix<double> NodeSet::from_measured(const ek::Matrix<double>& positions) const {
  if (!arguments_.degrees) {
    return positions;
  }
  ek::Matrix<double> given(positions.rows(), geometry_.points.cols());
  for (Index k = 0; const auto place : positions.rowwise()) {
    given.row(k).setConstant(place.norm() - earth_radius);
    given(k, axes_.east) = std::atan2(place[1], place[0]) / degree;
    given(k++, axes_.north) = std::atan2(place[2], place.head(2).norm()) / degree;
  }
  return given;
}

Eigen::Matrix3d NodeSet::axes_at(const Eigen::Vector3d& place) const {
  const double longitude = std::atan2(place.y(), place.x());
  const Eigen::Vector3d east(-std::sin(longitude), std::cos(longitude), 0);
  const Eigen::Vector3d up = place.normalized();
  Eigen::Matrix3d axes;
  axes.row(axes_.east) = east;
  axes.row(axes_.north) = up.cross(east);
  axes.row(3 - axes_.east - axes_.north) = up;
  return axes;
}

void NodeSet::hint_at_edges() const {
  const auto ends = geometry_.points.leftCols(std::min<Index>(geometry_.points.cols(), 2)).array();
  if (!is_among(lower_case(geometry_.coordinate_names.front()), "x x0 easting") &&
      ends.cols() == 2 && arguments_.columns.empty() && (ends >= 0 && ends == ends.round()).all()) {
    say(arguments_, "the rows are taken as points; if they are edges, give --edges");
  }
}

void NodeSet::read_edges(ek::InputFile file) {
  if (arguments_.degrees) {
    refuse("a network has its own lengths; leave out --degrees");
  }
  const bool counts_from_one = file.format() == ek::FileFormat::dimacs;
  const ek::Network& network = network_.emplace(ek::read_network(
      std::move(file),
      {arguments_.directed, chosen_columns(arguments_), table_options(arguments_)}));
  geometry_.points.resize(network.lengths.rows(), 0);
  for (const std::string& name : network.names) {
    numbers_.emplace(name, std::ssize(numbers_));
  }
  say_skipped(arguments_, network.skipped_lines);
  say(arguments_, counted(size(), "node"), network.names.empty() ? "" : " with names", ", ",
      counted(network.lengths.nonZeros(), "edge length"),
      counts_from_one ? "; the file's node 1 is node 0 here" : "");
  if (!network.column_names.empty()) {
    const std::string usual = arguments_.directed ? "; one way" : "; both ways";
    say(arguments_, "columns: ", joined(network.column_names),
        network.direction_column.empty() ? usual : "; directions from " + network.direction_column,
        network.column_names.size() < 3 ? ", each of length 1" : "");
  }
  if (!arguments_.coordinates.empty()) {
    read_coordinates(network);
  }
}

/// Rows go to the nodes that they name, or else in order.
void NodeSet::read_coordinates(const ek::Network& network) {
  const std::string& path = arguments_.coordinates;
  const NamedPoints listed = read_named_points(arguments_, path, {});
  const ek::Matrix<double>& rows = listed.geometry.points;
  const bool has_numbers = !listed.names.empty() && number_in(listed.names.front());
  geometry_.coordinate_names = listed.geometry.coordinate_names;
  if (numbers_.empty() ? !has_numbers : listed.names.empty()) {
    if (!numbers_.empty() || rows.rows() != size()) {
      refuse(path, " has ", rows.rows(), " rows for ", size(),
             " nodes; give it a column 'node' that names them",
             numbers_.empty() ? ", or one row a node" : "");
    }
    geometry_.points = rows;
    return;
  }
  // Numbers from 1 to n are those of Matrix Market and DIMACS.
  const bool counts_from_one = numbers_.empty() && network.column_names.empty() &&
                               std::ranges::count(listed.names, "0") == 0;
  geometry_.points = ek::Matrix<double>::Constant(size(), rows.cols(), NAN);
  for (Index row = 0; const std::string& name : listed.names) {
    const double node = numbers_.empty() ? number_in(name).value_or(-1) - (counts_from_one ? 1 : 0)
                                         : static_cast<double>(named(name).value_or(-1));
    if (node >= 0 && node < static_cast<double>(size())) {
      geometry_.points.row(static_cast<Index>(node)) = rows.row(row);
    }
    ++row;
  }
  const auto& lengths = network.lengths;
  const bool has_edges_at_0 =
      lengths.col(0).nonZeros() > 0 ||
      std::count(lengths.innerIndexPtr(), lengths.innerIndexPtr() + lengths.nonZeros(), 0) > 0;
  for (Index node = 0; node < size(); ++node) {
    if (geometry_.points.row(node).hasNaN()) {
      // A list that counts from 1 leaves node 0 alone, and that needs no place of its own.
      if (node > 0 || has_edges_at_0) {
        refuse(path, " has no row for node ", name_of(node));
      }
      geometry_.points.row(0) = rows.colwise().minCoeff();
      unplaced_ = 1;
    }
  }
}

std::string NodeSet::name_of(Index node) const {
  return !network_ || numbers_.empty() ? concat(node) : *(network_->names.begin() + node);
}

std::optional<Index> NodeSet::named(const std::string& name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

Index NodeSet::nearest(const Eigen::VectorXd& position) const {
  return unplaced_ + ek::nearest_node(measured().points.bottomRows(size() - unplaced_),
                                      to_measured(position.transpose()));
}

Words NodeSet::coordinate_names() const {
  Words names = geometry_.coordinate_names;
  for (std::string& name : names) {
    name = concat(number_in(name) ? "x" : "", name);  // A number would not read back as a name.
  }
  return names;
}

void NodeSet::require_fit(const std::string& format) const {
  const Index dimension = geometry_.points.cols();
  if (dimension == 0 && !is_among(format, ".csv .npy")) {
    refuse(
        "a network has no positions to draw; give --coordinates, or write CSV or NPY with no "
        "--plot");
  }
  if (dimension > 3 && !is_among(format, ".csv .npy .png")) {
    refuse("the points have ", dimension, " coordinates, but ", format,
           " holds at most 3; write CSV or NPY");
  }
}

void NodeSet::save(const Output& output, const std::vector<ek::Snapshot<double>>& frames,
                   const Words& names) const {
  const ek::Matrix<double>& points = geometry_.points;
  const Eigen::VectorXd& values = frames.back().values;
  const bool is_csv = output.format() == ".csv";
  ek::Matrix<double> table(size(), (is_csv ? points.cols() : 0) + std::ssize(frames));
  for (Index k = table.cols() - std::ssize(frames); const auto& frame : frames) {
    table.col(k++) = frame.values;
  }
  if (!is_csv) {
    output.save([&](const std::string& path) {
      if (output.format() == ".npy") {
        frames.size() == 1 ? ek::write_npy(path, values) : ek::write_npy(path, table.transpose());
      } else if (output.format() == ".ply") {
        ek::write_ply(path, points, values, {.faces = surface()});
      } else if (output.format() == ".vtk") {
        ek::write_vtk(path, points, values, {names.back(), geometry_.faces, geometry_.tetrahedra});
      } else {
        ek::write_vtk_series(path, points, frames,
                             {names.back(), geometry_.faces, geometry_.tetrahedra});
      }
    });
    return;
  }
  table.leftCols(points.cols()) = points;
  table.topLeftCorner(unplaced_, points.cols()).setConstant(NAN);
  Words header = coordinate_names();
  header.insert(header.end(), names.begin(), names.end());
  if (!network_ || geometry_.lines.size() > 0) {
    output.save_csv(table, header);
    return;
  }
  std::vector<Words> nodes(1);
  for (Index node = 0; node < size(); ++node) {
    nodes[0].push_back(name_of(node));
  }
  header.insert(header.begin(), "node");
  output.save_csv(nodes, table, header);
}

pictures::Figure NodeSet::figure(const Eigen::VectorXd& values, const ek::Matrix<double>& sources,
                                 const std::string& label) const {
  ek::Faces drawn = surface();
  if (network_) {
    for (Index to = 0; to < size(); ++to) {
      for (Eigen::SparseMatrix<double>::InnerIterator edge(network_->lengths, to); edge; ++edge) {
        drawn.add({edge.row(), to});
      }
    }
  }
  return pictures::surface_figure(
      geometry_.points, drawn, values, sources,
      {.label = label, .axes = geometry_.points.cols() == 2 ? coordinate_names() : Words()});
}

}  // namespace cli
