#include "cli/node_set.hpp"

#include "cli/choices.hpp"
#include "cli/sources.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

namespace cli {
namespace {

/// A field is a number, else a file, else a column.
bool names_column(const std::string& word) {
  return !number_in(word) && !std::filesystem::is_regular_file(word) &&
         !is_among(extension_of(word), ".npy .csv .tsv .txt");
}

}  // namespace

NodeSet::NodeSet(const Arguments& arguments) : arguments_(arguments) {
  ek::InputFile file = read_input(arguments.input);
  ek::GeometryOptions options{.columns = chosen_columns(arguments),
                              .table = table_options(arguments)};
  for (const std::string& word : {arguments.potential, arguments.initial}) {
    if (names_column(word)) {
      options.values.emplace_back(word);
    }
  }
  if (file.format() != ek::FileFormat::matrix_market) {
    geometry_ = ek::read_geometry(std::move(file), options);
    say_skipped(arguments, geometry_.skipped_lines);
    say(arguments, size(), " points, ", geometry_.faces.size(),
        " faces; columns: ", joined(geometry_.coordinate_names));
  } else if (options.columns.empty() && options.values.empty()) {
    lengths_ = ek::read_matrix_market(std::move(file));
    say(arguments, size(), " nodes, ", lengths_->nonZeros(), " edge lengths");
  } else {
    refuse(file.name, " is a network, and has no columns; give numbers or files");
  }
  source_positions_ = source_positions(arguments, geometry_.points.cols());
}

double NodeSet::suggested_epsilon() const {
  return size() < 2 ? 1
                    : ek::epsilon_for_neighbors(
                          geometry_.points, static_cast<double>(std::min<Index>(
                                                arguments_.neighbors.value_or(32), size() - 1)));
}

std::string NodeSet::graph_kind(bool is_for_front) const {
  const bool has_kernel = arguments_.epsilon || !arguments_.kernel.empty();
  if (lengths_ && (has_kernel || arguments_.graph != "auto" || arguments_.neighbors)) {
    refuse("a network has its own edges; leave out --graph, --kernel, --epsilon and --neighbors");
  }
  if (arguments_.graph != "auto") {
    if (has_kernel && arguments_.graph != "epsilon") {
      refuse("--kernel and --epsilon belong to --graph epsilon, not to --graph ", arguments_.graph);
    }
    return arguments_.graph;
  }
  if (lengths_) {
    return "network";
  }
  if (has_kernel || is_for_front || size() < 2) {
    return "epsilon";
  }
  return "auto";
}

Discretization NodeSet::discretization(bool is_for_front) const {
  const std::string kind = graph_kind(is_for_front);
  const ek::Order asked = arguments_.graph_order == "high" ? ek::Order::high : ek::Order::first;
  const bool is_mesh = kind == "mesh" || (kind == "auto" && geometry_.faces.size() > 0);
  if (arguments_.weld && !is_mesh) {
    refuse("--weld belongs to --graph mesh, and to a file with faces");
  }
  if (kind != "auto") {
    return {named_domain(kind, is_for_front),
            is_mesh && arguments_.graph_order.empty() ? ek::Order::high : asked, is_mesh};
  }
  const auto chosen = ek::geodesic_graph(geometry_.points, {.faces = geometry_.faces,
                                                            .normals = geometry_.normals,
                                                            .neighbors = arguments_.neighbors,
                                                            .threads = arguments_.threads,
                                                            .weld = arguments_.weld});
  const ek::Order order = arguments_.graph_order.empty() ? chosen.order : asked;
  const std::array names{"curve", "surface", "volume", "mesh"};
  say(arguments_, "graph: ", names.at(static_cast<std::size_t>(chosen.manifold)), ", ",
      order == ek::Order::high ? "high" : "first", " order");
  return {chosen.graph, order, is_mesh};
}

Domain NodeSet::named_domain(const std::string& kind, bool is_for_front) const {
  const int threads = arguments_.threads;
  if (kind == "epsilon") {
    const char* usual = is_for_front ? "tent" : "inverse-distance";
    return kernel_domain(arguments_.kernel.empty() ? usual : arguments_.kernel);
  }
  if (lengths_) {
    return ek::graph_from_lengths(*lengths_);
  }
  if (kind == "mesh") {
    say(arguments_, "graph: mesh");
    return ek::mesh_graph(geometry_.points, geometry_.faces,
                          {.threads = threads, .weld = arguments_.weld});
  }
  const Index neighbors = arguments_.neighbors.value_or(std::min<Index>(48, size() - 1));
  say(arguments_, "graph: ", kind, ", ", neighbors, " neighbors");
  if (kind == "surface") {
    return ek::surface_graph(
        geometry_.points,
        {.normals = geometry_.normals, .neighbors = neighbors, .threads = threads});
  }
  return ek::knn_graph(geometry_.points, neighbors, {.threads = threads});
}

Domain NodeSet::kernel_domain(const std::string& kernel) const {
  const double epsilon = arguments_.epsilon ? *arguments_.epsilon : suggested_epsilon();
  if (!std::isfinite(epsilon) || epsilon <= 0) {
    refuse("--epsilon is ", epsilon, "; it must be positive and finite");
  }
  const bool is_wide = arguments_.graph_order != "high" && size() > 2000 &&
                       epsilon > ek::epsilon_for_neighbors(geometry_.points, 100);
  say(arguments_, "graph: epsilon ", epsilon, ", ", kernel, " kernel",
      is_wide ? ", with no stored edges" : "");
  return with_kernel(kernel, [&](const auto& profile) {
    return is_wide ? Domain(ek::kernel_cloud(geometry_.points, epsilon, profile,
                                             {.threads = arguments_.threads}))
                   : Domain(ek::epsilon_graph(geometry_.points, epsilon, profile,
                                              {.threads = arguments_.threads}));
  });
}

ek::Field<double> NodeSet::field(const std::string& word, Index column) const {
  if (const auto number = number_in(word)) {
    return *number;
  }
  return names_column(word) ? Eigen::VectorXd(geometry_.values.col(column))
                            : read_list(arguments_, word);
}

ek::Problem<double> NodeSet::problem() const {
  ek::Problem<double> problem{.boundary = source_nodes(arguments_, size()),
                              .potential = field(arguments_.potential, 0),
                              .initial = field(arguments_.initial, geometry_.values.cols() - 1)};
  // With no edges, a solve is only a check, which is best made before the long work.
  ek::solve_stationary(ek::graph_from_lengths(Eigen::SparseMatrix<double>(size(), size())),
                       problem);
  return problem;
}

void NodeSet::place_sources(ek::Problem<double>& problem, const ek::Graph<double>* mesh) const {
  const auto lie_on_mesh = [&](const std::vector<Eigen::VectorXd>& positions) {
    ek::Problem<double> trial{.potential = problem.potential};
    for (const Eigen::VectorXd& position : positions) {
      trial.point_sources.push_back({position});
    }
    try {
      ek::solve_stationary(*mesh, trial, {.order = ek::Order::high, .max_distance = 0});
      return true;
    } catch (const ek::InvalidArgument&) {
      return false;
    }
  };
  const bool all_do =
      mesh != nullptr && !source_positions_.empty() && lie_on_mesh(source_positions_);
  for (const Eigen::VectorXd& position : source_positions_) {
    const Index node = ek::nearest_node(geometry_.points, position);
    if (all_do || (mesh != nullptr && lie_on_mesh({position}))) {
      problem.point_sources.push_back({position, problem.initial[node]});
    } else {
      problem.boundary.push_back(node);
      const double gap = (geometry_.points.row(node) - position.transpose()).norm();
      say(arguments_, "source: point ", node, ", ", rounded(gap), " from the position given");
    }
  }
}

}  // namespace cli
