#include "cli/inputs/node_set.hpp"

#include "cli/inputs/given_values.hpp"
#include "cli/inputs/named_points.hpp"
#include "cli/outputs/outer_faces.hpp"

#include <algorithm>

namespace cli {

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
  // The readers of these formats return all arrays, so none has to be requested.
  const Words asked =
      format == ek::FileFormat::gmsh || format == ek::FileFormat::vtk ? Words() : columns;
  const ek::GeometryOptions options{.columns = chosen_columns(arguments_),
                                    .values = {asked.begin(), asked.end()},
                                    .table = table_options(arguments_)};
  const std::string path = file.name;
  is_lidar_ = format == ek::FileFormat::las;
  geometry_ = ek::read_geometry(std::move(file), options);
  for (Index k = 0; const std::string& name : asked) {
    geometry_.point_data.emplace(name, geometry_.values.col(k++));
  }
  if (is_volume() && geometry_.points.cols() != 3) {
    refuse("tetrahedra need 3 coordinates, but --columns names ", geometry_.points.cols());
  }
  say_contents();
  choose_chart(path);
  if (chart_.moves_points()) {
    ek::Geometry& placed = in_space_.emplace(geometry_);
    placed.points = chart_.to_space(geometry_.points);
    placed.normals = geometry_.points.cols() == 2
                         ? ek::Matrix<double>(placed.points / chart_.radius())
                         : ek::Matrix<double>();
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
  if (!chart_.is_curved()) {
    return (points.row(from) - points.row(to)).stableNorm();
  }
  const Eigen::Vector3d a = points.row(from);
  const Eigen::Vector3d b = points.row(to);
  // This form keeps its digits both between neighbors and between antipodes.
  const double angle = 2 * std::atan2((a.normalized() - b.normalized()).norm(),
                                      (a.normalized() + b.normalized()).norm());
  return std::hypot(angle * (a.norm() + b.norm()) / 2, a.norm() - b.norm());
}

void NodeSet::choose_chart(const std::string& path) {
  const ek::Matrix<double>& points = geometry_.points;
  const Words& names = geometry_.coordinate_names;
  CoordinateSystem system;
  if (is_lidar_ && (names == Words{"x", "y"} || names == Words{"x", "y", "z"})) {
    system = coordinate_system(geometry_.projection.empty() ? projection_beside(path)
                                                            : geometry_.projection);
  }
  if (const double size = geometry_.height_unit; size > 0) {
    system.height_unit = length_unit(size);
  }
  const auto named = degree_columns(names);
  if (arguments_.degrees && (points.cols() < 2 || points.cols() > 3)) {
    refuse("--degrees needs longitude, latitude and perhaps a height, but the points have ",
           points.cols(), " coordinates; choose with --columns");
  }
  if ((arguments_.degrees || named) && !system.is_angular()) {
    system = degrees_on_earth();
  }
  bool is_curved = system.is_angular() && (arguments_.degrees || !named);
  if (is_curved && !arguments_.degrees) {
    say(arguments_, "positions are in ", system.unit.name, "; lengths are on the globe, in meters");
  } else if (!is_curved && named) {
    say(arguments_, "lengths are in degrees, as if the globe were flat; for meters give --degrees ",
        "to distance or evolve");
  } else if (!system.is_angular() && !system.text.empty() && points.rows() > 0) {
    const double error = scale_error(system, points.leftCols<2>().colwise().minCoeff(),
                                     points.leftCols<2>().colwise().maxCoeff());
    say_lengths(arguments_, system, error);
    is_curved = error > tolerated_scale_error;
  }
  const Unit lengths = system.is_angular() ? Unit{"meters"} : system.unit;
  const Unit heights =
      points.cols() == 3 && !lengths.name.empty() ? system.height_unit.value_or(lengths) : lengths;
  if (heights.size != lengths.size) {
    say(arguments_, "heights are converted from ", heights.name, " to ", lengths.name);
  }
  chart_ = Chart(std::move(system), is_curved, named.value_or(DegreeColumns()),
                 heights.size / lengths.size);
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
  for (const std::string& note : network.notes) {
    say(arguments_, in_terms_of_flags(note));
  }
  if (!arguments_.coordinates.empty()) {
    read_coordinates(network);
    if (const auto axes = degree_columns(geometry_.coordinate_names)) {
      chart_ = Chart(degrees_on_earth(), false, *axes);
    }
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
      // In a list that counts from 1, node 0 has no edges and needs no position.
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
                                      chart_.to_space(position.transpose()));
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
  if (dimension == 1 && is_among(format, ".geojson .json .gpkg")) {
    refuse("the points have 1 coordinate, but a map has 2; write CSV or VTK");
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
