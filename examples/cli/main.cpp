// The command line of `eikonal`. The commands themselves are under tasks/.

#include "cli/flags/arguments.hpp"
#include "cli/flags/flags.hpp"
#include "cli/flags/messages.hpp"
#include "cli/outputs/own_files.hpp"

#include <csignal>
#include <iostream>
#include <new>

namespace cli {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "eikonal " EIKONAL_VERSION);
    app_.get_formatter()->column_width(34);
    FlagGroup general(app_, "Options");
    general.value("--threads", "N", arguments_.threads, "0, the default, for all", {0, 4096});
    general.toggle("-q,--quiet", arguments_.quiet, "Say nothing but errors on stderr");
    app_.require_subcommand(1);
    app_.footer(
        "Examples:\n"
        "  eikonal distance scan.ply --source 0,17 -o d.ply --plot d.png\n"
        "  eikonal travel-time speed.npy --spacing 10,10 --source-at 0,5000 -o t.npy\n"
        "  eikonal classify table.csv --label-column label -o labeled.csv\n"
        "See 'eikonal COMMAND --help'. The exit status is 2 for misuse, and 1 for failure.");
    add_point_commands();
    add_travel_time();
    add_segment();
    add_classify();
    add_converge();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
      return 0;
    } catch (const CLI::Success& request) {
      const int status = app_.exit(request);
      return std::cout.flush() ? status : complain("standard output: cannot write", 1);
    } catch (const CLI::ParseError& error) {
      const Words extra = app_.remaining();
      return complain(
          (extra.empty() ? error.what() : "'" + extra.front() + "' is not a command or an option") +
              "; see --help",
          2);
    } catch (const std::invalid_argument& error) {
      return complain(error.what(), 2);
    } catch (const std::bad_alloc&) {
      return complain("out of memory", 1);
    } catch (const std::exception& error) {
      return complain(error.what(), 1);
    }
  }

 private:
  static int complain(const std::string& message, int status) {
    std::cerr << "eikonal: " << in_terms_of_flags(message) << '\n';
    return status;
  }

  CLI::App& add_command(const char* name, void (*action)(const Arguments&), const char* summary,
                        const std::string& example) {
    return *app_.add_subcommand(name, summary)
                ->fallthrough()
                ->footer("Example:\n  eikonal " + std::string(name) + " " + example)
                ->callback([this, action] {
                  require_own_outputs(arguments_);
                  action(arguments_);
                });
  }

  void add_file(CLI::App& command, const std::string& help) {
    command.add_option("file", arguments_.input, help + "; - for standard input")
        ->required()
        ->type_name("");
  }

  FlagGroup add_input(CLI::App& command, const std::string& help, const char* columns) {
    add_file(command, help);
    FlagGroup input(command, "Input");
    input.list("--columns", "LIST", arguments_.columns, columns);
    input.value("--delimiter", "C", arguments_.delimiter, "Of a table: a character, tab or space");
    input.choice("--decimal", arguments_.decimal, {".", ","}, "A table's decimal mark");
    input.toggle("--header", arguments_.header, "A table's first row names its columns");
    input.toggle("--no-header", arguments_.header, "A table's first row is data", false);
    return input;
  }

  FlagGroup add_nodes_input(CLI::App& command) {
    FlagGroup input = add_input(command, "Points, a mesh or a network",
                                "The coordinates, or from,to,length: names, numbers, or 0-9");
    input.toggle("--edges", arguments_.edges, "The table is an edge list");
    input.toggle("--directed", arguments_.directed, "The same, and its edges run one way");
    input.value("--coordinates", "FILE", arguments_.coordinates, "Where a network's nodes lie");
    return input;
  }

  FlagGroup add_outputs(CLI::App& command, const std::string& formats,
                        const char* picture = "PNG") {
    FlagGroup output(command, "Output");
    output.output("-o,--output", arguments_.output,
                  formats + "; by default CSV on standard output");
    output.output("--plot", arguments_.plot, concat("A picture, as ", picture));
    return output;
  }

  static FlagGroup add_places(FlagGroup group, const std::string& flag, PlaceFlags& given) {
    group.words(flag, "LIST", given.nodes, "Nodes, by number from 0 or by name");
    group.words(flag + "-at", "X,Y", given.positions, "A position; may be repeated");
    group.value(flag + "-file", "FILE", given.node_file, "A file of nodes");
    group.value(flag + "-at-file", "FILE", given.position_file, "A file of positions");
    return group;
  }

  FlagGroup add_sources(CLI::App& command) {
    FlagGroup sources = add_places({command, "Sources"}, "--source", arguments_.sources);
    sources.value("--source-mask", "FILE", arguments_.sources.mask,
                  "The nodes where it is not 0, as one source");
    return sources;
  }

  /// What `distance` and `travel-time` share.
  FlagGroup add_job(CLI::App& command, const std::string& formats) {
    add_places({command, "Receivers"}, "--receiver", arguments_.receivers);
    FlagGroup output = add_outputs(command, formats);
    output.output("--table", arguments_.table,
                  "Sources by receivers, as CSV or NPY; by default on standard output");
    output.output("--paths", arguments_.paths,
                  "To each receiver from its nearest source: CSV, VTK, GeoJSON or GPKG");
    output.output("--nearest", arguments_.nearest,
                  "Each node's nearest source, in the formats of -o");
    output.value("--max-distance,--max-time", "X", arguments_.max_distance,
                 "Stop here; the rest gets inf");
    return output;
  }

  void add_kernel(FlagGroup& group) {
    group.choice("--kernel", arguments_.kernel,
                 {"tent", "inverse-distance", "gaussian", "indicator"},
                 "By default inverse-distance for distances, and else tent");
  }

  FlagGroup add_graph_problem(CLI::App& command) {
    FlagGroup input = add_nodes_input(command);
    input.value("--potential", "X", arguments_.potential,
                "The cost per unit length: a number, a column or a file; by default 1");
    input.value("--speed", "X", arguments_.speeds, "Its inverse, likewise; 0 is an obstacle");
    input.value("--initial", "X", arguments_.initial, "The initial values, likewise; by default 0");
    input.toggle("--degrees", arguments_.degrees,
                 "The points are longitude and latitude; lengths are in meters");
    add_sources(command);
    FlagGroup graph(command, "Graph");
    graph.choice("--graph", arguments_.graph, {"auto", "mesh", "surface", "knn", "epsilon"},
                 "How points are joined");
    add_kernel(graph);
    graph.value("--epsilon", "X", arguments_.epsilon, "The radius of the kernel");
    graph.value("--neighbors", "N", arguments_.neighbors, "How many neighbors a point has");
    graph.value("--weld", "X", arguments_.weld, "A mesh's vertices this close are one");
    return graph;
  }

  FlagGroup add_time(CLI::App& command, bool is_required) {
    FlagGroup time(command, "Time");
    time.value("--time", "X", arguments_.time, "The final time")->required(is_required);
    time.choice("--scheme", arguments_.scheme, {"forward", "backward"}, "The Euler scheme");
    return time;
  }

  void add_point_commands() {
    CLI::App& about = add_command("info", info, "Describe a file", "scan.ply --json");
    add_nodes_input(about);
    FlagGroup(about, "Output").toggle("--json", arguments_.json, "Write JSON");

    CLI::App& geodesic =
        add_command("distance", distance, "Distances from sources on points, a mesh or a network",
                    "part.stl --source-at 0,0,5 --receiver 17 --paths p.vtk --plot d.png");
    add_graph_problem(geodesic).choice("--order", arguments_.graph_order, {"first", "high"},
                                       "By default high on a mesh, or with no --graph");
    FlagGroup medium(geodesic, "Medium");
    medium.list("--metric", "LIST", arguments_.metric,
                "A matrix, row by row, or a direction: numbers, columns or a file");
    medium.value("--along", "X", arguments_.along,
                 "The speed along that direction: a number, a column or a file");
    medium.value("--across", "X", arguments_.across, "The speed across it, likewise");
    add_job(geodesic, "CSV, NPY, PLY or VTK");

    CLI::App& front = add_command(
        "evolve", evolve, "A front in time",
        "points.csv --source 0 --time 1 --scheme backward --kernel tent --epsilon 0.05 -o f.npy");
    add_graph_problem(front);
    FlagGroup time = add_time(front, true);
    time.value("--time-step", "X", arguments_.time_step, "By default the stability limit");
    time.list("--snapshots", "LIST", arguments_.snapshots, "Earlier times to write as well");
    add_outputs(front, "CSV, NPY, PLY, VTK or VTK.SERIES");
  }

  void add_travel_time() {
    CLI::App& command = add_command(
        "travel-time", travel_time, "Travel times through a grid of speeds",
        "speed.npy --spacing 10,10 --source-at 0,5000 --order high -o t.npy --plot t.png");
    add_input(command, "Speeds, as NPY, a table or a raster; 0 is an obstacle",
              "A table's coordinates and then its speed, or a raster's band")
        .toggle("--costs", arguments_.costs, "It holds costs per unit length; inf is an obstacle");
    add_sources(command).value("--initial", "X", arguments_.initial,
                               "When they start: a number or a raster; by default 0");
    FlagGroup grid(command, "Grid");
    grid.list("--spacing", "LIST", arguments_.spacing, "One number, or one an axis; by default 1");
    grid.list("--origin", "LIST", arguments_.origin, "Of the first node; by default 0");
    grid.list("--periodic", "LIST", arguments_.periodic, "The axes that wrap around, from 0");
    grid.choice("--order", arguments_.order, {"first", "high"}, "By default high");
    grid.toggle("--degrees", arguments_.degrees,
                "Positions are in degrees, though the file does not say so");
    FlagGroup medium(command, "Medium");
    medium.value("--heights", "FILE", arguments_.heights, "Of a terrain: lengths are along it");
    medium.toggle("--walk", arguments_.walk,
                  "Seconds on foot; the input holds heights, or scales the speed");
    medium.choice("--corners", arguments_.corners, {"open", "closed"},
                  "Whether cells that touch at a corner are joined; by default closed");
    medium.value("--speed", "X", arguments_.speed, "One for all; the input then holds the heights");
    medium.list("--drift", "LIST", arguments_.drift,
                "A wind or a current: numbers, rasters, or one NPY");
    medium.list("--metric", "LIST", arguments_.metric, "A matrix, row by row, likewise");
    add_job(command, "CSV, NPY, VTK, ASC or TIF")
        .output("--jacobian", arguments_.jacobian,
                "The table's derivatives by the costs, as Matrix Market");
  }

  void add_segment() {
    CLI::App& command =
        add_command("segment", segment, "Split an image into regions, from scribbles",
                    "photo.png --seeds scribbles.png -o labels.png");
    add_file(command, "A PNG or JPEG image");
    FlagGroup regions(command, "Regions");
    regions
        .value("--seeds", "FILE", arguments_.seeds, "An image with strokes of one color a region")
        ->required();
    regions.value("--contrast", "X", arguments_.contrast,
                  "The difference of color, from 0 to 1, that counts as an edge");
    regions.value("--smoothing", "N", arguments_.smoothing,
                  "Rounds of edge-preserving smoothing; by default 6", {0, 1000});
    regions.value("--patch-radius", "N", arguments_.patch_radius,
                  "Compare patches rather than pixels, for textures", {0, 50});
    add_outputs(command, "PNG, NPY or CSV");
  }

  void add_classify() {
    CLI::App& command = add_command("classify", classify, "Fill in the unknown labels of a table",
                                    "table.csv --label-column label -o labeled.csv");
    add_input(command, "A table", "The features; by default all numbers but ids and labels");
    FlagGroup labels(command, "Labels");
    labels.value("--label-column", "NAME", arguments_.label_column,
                 "Or its number; by default label");
    labels.list("--unknown", "LIST", arguments_.unknown,
                "What marks a label as unknown, as an empty cell does");
    labels.list("--priors", "LIST", arguments_.priors,
                "The classes' sizes: equal, or such as cat=2,dog=1");
    labels.value("--neighbors", "N", arguments_.neighbors, "How many neighbors a row has");
    labels.value("--candidates", "N", arguments_.candidates,
                 "Seek them among so many likely rows, not all: faster");
    labels.toggle("--standardize", arguments_.standardize, "Give all features the same spread");
    add_outputs(command, "The table, as it was written");
  }

  void add_converge() {
    CLI::App& command =
        add_command("converge", converge, "Measure the convergence of random graphs",
                    "--shape ball --dimension 2 --plot rates.svg");
    FlagGroup study(command, "Study");
    study.choice("--shape", arguments_.shape, {"ball", "box", "annulus", "torus"},
                 "By default ball");
    study.value("--dimension", "N", arguments_.dimension, "By default 2", {1, 32});
    add_kernel(study);
    study.value("--nu", "X", arguments_.nu, "The exponent in the rule for epsilon; by default 0.5");
    study.list("--sizes", "LIST", arguments_.sizes,
               "Numbers of points; by default 2000,4000,8000,16000", {1, 1e8});
    study.value("--repeats", "N", arguments_.repeats, "Samples of each size; by default 3",
                {1, 1000});
    study.value("--seed", "N", arguments_.seed, "Of the first sample");
    add_time(command, false);
    add_outputs(command, "CSV", "SVG");
  }

  Arguments arguments_;
  CLI::App app_{"The Eikonal equation on point clouds, graphs and grids", "eikonal"};
};

}  // namespace
}  // namespace cli

int main(int argc, char** argv) {
#if defined(SIGXFSZ)
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // A file size limit is then a write error.
#endif
  return cli::CommandLine().run(argc, argv);
}
