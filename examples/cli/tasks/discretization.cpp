#include "cli/tasks/discretization.hpp"

#include <eikonal/graph/tetrahedral_graph.hpp>

#include "cli/flags/choices.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace cli {
namespace {

/// The memory for a graph's edges: 3/5 of physical memory, or the library's default if greater.
std::uint64_t memory_limit() {
  std::uint64_t limit = ek::KnnGraphOptions().memory_limit;
#if defined(_SC_PHYS_PAGES)
  const std::int64_t bytes = std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);
  limit = std::max(limit, static_cast<std::uint64_t>(std::max<std::int64_t>(bytes, 0) / 5 * 3));
#endif
  return limit;
}

std::string graph_kind(const Arguments& arguments, const NodeSet& nodes, bool is_for_front) {
  const bool has_kernel = arguments.epsilon || !arguments.kernel.empty();
  if (nodes.network()) {
    if (arguments.chooses_graph()) {
      refuse("a network has its own edges; leave out --graph, --kernel, --epsilon and --neighbors");
    }
    return "network";
  }
  if (arguments.graph != "auto") {
    if (has_kernel && arguments.graph != "epsilon") {
      refuse("--kernel and --epsilon belong to --graph epsilon, not to --graph ", arguments.graph);
    }
    return arguments.graph;
  }
  if (has_kernel || is_for_front || nodes.size() < 2) {
    return "epsilon";
  }
  const ek::Geometry& geometry = nodes.geometry();
  const bool has_wires = geometry.lines.size() > 0 && !arguments.metric.empty();
  return geometry.faces.size() > 0 || nodes.is_volume() || has_wires || arguments.weld ? "mesh"
                                                                                       : "auto";
}

/// Whether neighbors within this reach lie so far round the globe that no tangent plane holds them.
bool is_sparse(const NodeSet& nodes, double reach) {
  return nodes.chart().is_curved() && reach >= 0.4 * nodes.chart().radius();
}

/// On the globe an edge's length is its arc. High order and metrics cannot use a length rule, so
/// they get chords where the points are dense, and are refused where the points are sparse.
ek::EdgeLength edge_length(const Arguments& arguments, const NodeSet& nodes, double reach) {
  const bool needs_chords = arguments.graph_order == "high" || !arguments.metric.empty();
  if (!nodes.chart().is_curved() || (needs_chords && !is_sparse(nodes, reach))) {
    return {};
  }
  if (!arguments.metric.empty()) {
    refuse("the points lie too far apart on the globe for a metric; leave out --metric");
  }
  return [&nodes](Index from, Index to, double /*chord*/) { return nodes.length(from, to); };
}

Domain kernel_domain(const Arguments& arguments, const NodeSet& nodes, const std::string& kernel) {
  const ek::Matrix<double>& points = nodes.measured().points;
  const double epsilon =
      arguments.epsilon ? *arguments.epsilon : suggested_epsilon(arguments, nodes);
  if (!std::isfinite(epsilon) || epsilon <= 0) {
    refuse("--epsilon is ", epsilon, "; it must be positive and finite");
  }
  // A cloud has only chords, which up to this length are within 0.01% of their arcs.
  const bool is_flat = !nodes.chart().is_curved() || epsilon < 0.048 * nodes.chart().radius();
  const bool is_wide = is_flat && arguments.graph_order != "high" && arguments.metric.empty() &&
                       points.rows() > 2000 && epsilon > ek::epsilon_for_neighbors(points, 100);
  say(arguments, "graph: epsilon ", rounded(epsilon), ", ", kernel, " kernel",
      is_wide ? ", with no stored edges" : "");
  return with_kernel(kernel, [&](const auto& profile) {
    return is_wide
               ? Domain(ek::kernel_cloud(points, epsilon, profile, {.threads = arguments.threads}))
               : Domain(ek::epsilon_graph(points, epsilon, profile,
                                          {.length = edge_length(arguments, nodes, epsilon),
                                           .memory_limit = memory_limit(),
                                           .threads = arguments.threads}));
  });
}

/// A line beside faces is a wire of the mesh.
Domain mesh_domain(const Arguments& arguments, const ek::Geometry& geometry, bool is_by_cell) {
  if (geometry.tetrahedra.rows() > 0) {
    return ek::tetrahedral_graph(geometry.points, geometry.tetrahedra,
                                 {.medium_by_cell = is_by_cell, .threads = arguments.threads});
  }
  const ek::MeshGraphOptions options{
      .threads = arguments.threads, .weld = arguments.weld, .medium_by_cell = is_by_cell};
  if (geometry.lines.size() == 0) {
    return ek::mesh_graph(geometry.points, geometry.faces, options);
  }
  ek::Faces faces = segments_of(geometry.lines);
  for (Index face = 0; face < geometry.faces.size(); ++face) {
    faces.add(geometry.faces[face]);
  }
  return ek::mesh_graph(geometry.points, faces, options);
}

Index nearest_count(const Arguments& arguments, const NodeSet& nodes) {
  return arguments.neighbors.value_or(std::min<Index>(48, nodes.size() - 1));
}

/// The typical radius that holds `neighbors` neighbors. It is needed only on a globe, and else 0.
double reach_of(const NodeSet& nodes, Index neighbors) {
  return nodes.chart().is_curved()
             ? ek::epsilon_for_neighbors(nodes.measured().points, static_cast<double>(neighbors))
             : 0;
}

Domain knn_domain(const Arguments& arguments, const NodeSet& nodes, Index neighbors,
                  const ek::Progress& progress) {
  return ek::knn_graph(nodes.measured().points, neighbors,
                       {.length = edge_length(arguments, nodes, reach_of(nodes, neighbors)),
                        .memory_limit = memory_limit(),
                        .threads = arguments.threads,
                        .progress = progress});
}

Domain nearest_domain(const Arguments& arguments, const NodeSet& nodes, const std::string& kind,
                      const ek::Progress& progress) {
  const Index neighbors = nearest_count(arguments, nodes);
  say(arguments, "graph: ", kind, ", ", neighbors, " neighbors");
  if (kind == "knn") {
    return knn_domain(arguments, nodes, neighbors, progress);
  }
  return ek::surface_graph(nodes.measured().points, {.normals = nodes.measured().normals,
                                                     .neighbors = neighbors,
                                                     .memory_limit = memory_limit(),
                                                     .threads = arguments.threads,
                                                     .progress = progress});
}

/// Whether great-circle edges serve better than a surface: if the points are sparse, or if they
/// have no heights and every pair is joined, which is exact.
bool prefers_arcs(const Arguments& arguments, const NodeSet& nodes, Index neighbors) {
  const bool is_exact = nodes.chart().is_curved() && nodes.geometry().points.cols() == 2 &&
                        neighbors == nodes.size() - 1 && arguments.graph_order != "high" &&
                        arguments.metric.empty();
  return is_exact || is_sparse(nodes, reach_of(nodes, neighbors));
}

/// Says where the points leave it open how they are joined.
void note_doubts(const Arguments& arguments, const ek::GeodesicGraph<double>& chosen) {
  // The thresholds, in points per doubtful edge. Any scan has a few such edges, mostly at corners.
  constexpr Index worth_a_note = 1000;
  constexpr Index worth_a_warning = 8;
  if (const Index count = chosen.doubtful_edges(); count * worth_a_warning > chosen.graph.size()) {
    say(arguments, "warning: ", count,
        " edges are in doubt: they may cross a gap or a thin wall, so distances may be too short; "
        "a denser scan, its normals or its faces would settle that");
  } else if (count * worth_a_note > chosen.graph.size()) {
    say(arguments, "edges in doubt, which may cross a gap: ", count);
  }
  if (const Index pieces = ek::connected_components(chosen.graph).count; pieces > 1) {
    say(arguments, "warning: the points fall apart into ", pieces,
        " pieces; if they are slices of one volume, join them with --graph epsilon and an "
        "--epsilon "
        "of 1.5 times their gap");
  }
}

void check_use_of_cells(const Arguments& arguments, const NodeSet& nodes, const std::string& kind) {
  const ek::Geometry& geometry = nodes.geometry();
  const bool has_faces = geometry.faces.size() + geometry.lines.size() > 0;
  const bool has_cells = has_faces || nodes.is_volume();
  if ((arguments.weld && (kind != "mesh" || !has_faces)) || (kind == "mesh" && !has_cells)) {
    refuse("--weld belongs to --graph mesh, which needs a file with faces",
           nodes.is_volume() ? ", not tetrahedra" : "");
  }
  if (has_cells && kind != "mesh" && kind != "network") {
    say(arguments, "the file's ", has_faces ? "faces and lines" : "tetrahedra",
        " are not used; --graph mesh follows them");
  }
}

}  // namespace

double suggested_epsilon(const Arguments& arguments, const NodeSet& nodes) {
  const Index neighbors = std::min<Index>(arguments.neighbors.value_or(32), nodes.size() - 1);
  return nodes.size() < 2
             ? 1
             : ek::epsilon_for_neighbors(nodes.measured().points, static_cast<double>(neighbors));
}

Discretization discretize(const Arguments& arguments, const NodeSet& nodes, bool is_for_front,
                          const NodeMedium& medium) {
  ProgressBar bar(arguments, "building the graph");
  const ek::Geometry& geometry = nodes.measured();
  const std::string kind = graph_kind(arguments, nodes, is_for_front);
  if (medium.is_by_cell && (is_for_front || kind != "mesh")) {
    refuse("values by cell are only for distance with --graph mesh; give values by node");
  }
  check_use_of_cells(arguments, nodes, kind);
  const bool needs_first_order = medium.has_varying_metric() && kind != "mesh";
  if (needs_first_order && arguments.graph_order == "high") {
    refuse(
        "--order high needs a mesh for a metric that varies, as any does on a globe; leave out "
        "--order");
  }
  const auto order_or = [&](ek::Order usual) {
    const ek::Order asked = arguments.graph_order == "high" ? ek::Order::high : ek::Order::first;
    return arguments.graph_order.empty() && !needs_first_order ? usual : asked;
  };
  const auto described = [&](const char* name, ek::Order order) {
    say(arguments, "graph: ", name, ", ", order == ek::Order::high ? "high" : "first", " order");
    return order;
  };
  if (const auto& network = nodes.network()) {
    return {ek::graph_from_lengths(network->lengths), order_or(ek::Order::first)};
  }
  if (kind == "mesh") {
    return {mesh_domain(arguments, geometry, medium.is_by_cell),
            described("mesh", is_for_front ? ek::Order::first : order_or(ek::Order::high)), true};
  }
  if (kind == "epsilon") {
    const char* usual = is_for_front ? "tent" : "inverse-distance";
    return {kernel_domain(arguments, nodes, arguments.kernel.empty() ? usual : arguments.kernel),
            order_or(ek::Order::first)};
  }
  if (kind != "auto") {
    return {nearest_domain(arguments, nodes, kind, bar.callback()), order_or(ek::Order::first)};
  }
  if (const Index count = std::min(nearest_count(arguments, nodes), nodes.size() - 1);
      prefers_arcs(arguments, nodes, count)) {
    return {knn_domain(arguments, nodes, count, bar.callback()),
            described("great circles", order_or(ek::Order::first))};
  }
  const auto chosen = ek::geodesic_graph(geometry.points, {.normals = geometry.normals,
                                                           .neighbors = arguments.neighbors,
                                                           .memory_limit = memory_limit(),
                                                           .threads = arguments.threads,
                                                           .progress = bar.callback()});
  note_doubts(arguments, chosen);
  const std::array names{"curve", "surface", "volume", "mesh"};
  return {chosen.graph,
          described(names.at(static_cast<std::size_t>(chosen.manifold)), order_or(chosen.order)),
          false, chosen.order == ek::Order::high};
}

}  // namespace cli
