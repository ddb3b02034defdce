// The command line of `eikonal`. The commands themselves are in the files beside this one.

#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <new>

namespace cli {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "eikonal " EIKONAL_VERSION);
    app_.add_option("--threads", arguments_.threads,
                    "How many threads to use; 0, the default, for all");
    app_.add_flag("-q,--quiet", arguments_.quiet, "Say nothing but errors on stderr");
    app_.require_subcommand(1);
    app_.footer(
        "Examples:\n"
        "  eikonal distance scan.ply --source 0,17 -o d.ply --plot d.png\n"
        "  eikonal travel-time speed.npy --spacing 10,10 --source-at 0,5000 -o t.npy\n"
        "  eikonal classify table.csv --label-column label -o labeled.csv\n"
        "See 'eikonal COMMAND --help'. The exit status is 2 for misuse, and 1 for failure.");
    add_point_commands();
    add_travel_time();
    add_learning_commands();
    add_converge();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
      return 0;
    } catch (const CLI::Success& request) {
      return app_.exit(request);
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
  /// The library's messages name its own options, which are flags here.
  static int complain(std::string message, int status) {
    for (const auto& [library, flag] : {std::pair("the option ", "--"),
                                        {"Scheme::backward_euler", "--scheme backward"},
                                        {"time_step", "--time-step"},
                                        {"final_time", "--time"}}) {
      for (std::size_t at = 0; (at = message.find(library, at)) != std::string::npos;) {
        message.replace(at, std::string_view(library).size(), flag);
      }
    }
    std::ranges::replace(message, '\n', ' ');
    std::cerr << "eikonal: " << message << '\n';
    return status;
  }

  CLI::App& add_command(const char* name, void (*action)(const Arguments&), const char* summary,
                        const std::string& example) {
    return *app_.add_subcommand(name, summary)
                ->fallthrough()
                ->footer("Example:\n  eikonal " + std::string(name) + " " + example)
                ->callback([this, action] { action(arguments_); });
  }

  /// Takes one word, split at commas, so that it cannot swallow the input file.
  template <class List>
  static void add_list(CLI::App& command, const char* name, List& list, const char* help) {
    command.add_option(name, list, help)->delimiter(',')->allow_extra_args(false);
  }

  static void add_choice(CLI::App& command, const char* name, std::string& choice,
                         const Words& words, const char* help) {
    command.add_option(name, choice, help)->check(CLI::IsMember(words))->capture_default_str();
  }

  void add_input(CLI::App& command, const std::string& help) {
    command.add_option("file", arguments_.input, help + "; - for standard input")->required();
    command.add_option("--delimiter", arguments_.delimiter,
                       "Of a table: one character, tab or space");
    add_choice(command, "--decimal", arguments_.decimal, {".", ","}, "A table's decimal mark");
    command.add_flag_callback(
        "--header", [this] { arguments_.header = true; }, "A table's first row names its columns");
    command.add_flag_callback(
        "--no-header", [this] { arguments_.header = false; }, "A table's first row is data");
  }

  void add_points_input(CLI::App& command) {
    add_input(command,
              "Points or a mesh (CSV, XYZ, PTS, PLY, OBJ, OFF, NPY), or edge lengths (MTX)");
    add_list(command, "--columns", arguments_.columns,
             "The coordinates: names, numbers from 0, or ranges such as 0-9");
  }

  void add_outputs(CLI::App& command, const std::string& formats, const std::string& picture) {
    command.add_option("-o,--output", arguments_.output,
                       "The result, as " + formats + "; by default CSV on standard output");
    command.add_option("--plot", arguments_.plot, "A picture of it, as " + picture);
  }

  void add_sources(CLI::App& command) {
    add_list(command, "--source", arguments_.sources, "Source nodes, counted from 0");
    command
        .add_option("--source-at", arguments_.source_positions,
                    "A source by its position, such as 0,5000; may be repeated")
        ->allow_extra_args(false);
    command.add_option("--source-file", arguments_.source_file, "A file of source nodes");
    command.add_option("--source-at-file", arguments_.source_position_file,
                       "A file of source positions, one a row");
  }

  void add_kernel(CLI::App& command) {
    add_choice(command, "--kernel", arguments_.kernel,
               {"tent", "inverse-distance", "gaussian", "indicator"},
               "By default inverse-distance for distances, and else tent");
  }

  void add_graph_problem(CLI::App& command) {
    add_points_input(command);
    add_sources(command);
    command
        .add_option("--potential", arguments_.potential,
                    "The cost per unit length: a number, a column or a file")
        ->capture_default_str();
    command.add_option("--initial", arguments_.initial, "The initial values, likewise")
        ->capture_default_str();
    add_choice(command, "--graph", arguments_.graph, {"auto", "mesh", "surface", "knn", "epsilon"},
               "How points are joined");
    add_kernel(command);
    command.add_option("--epsilon", arguments_.epsilon, "The radius of the kernel");
    command.add_option("--neighbors", arguments_.neighbors, "How many neighbors a point has");
    command.add_option("--weld", arguments_.weld, "A mesh's vertices this close are one");
  }

  void add_time(CLI::App& command, bool is_required) {
    command.add_option("--time", arguments_.time, "The final time")->required(is_required);
    add_choice(command, "--scheme", arguments_.scheme, {"forward", "backward"}, "The Euler scheme");
  }

  void add_point_commands() {
    CLI::App& about = add_command("info", info, "Describe a file", "scan.ply --json");
    add_points_input(about);
    about.add_flag("--json", arguments_.json, "Write JSON");

    CLI::App& geodesic =
        add_command("distance", distance, "Distances from sources on points, a mesh or a network",
                    "scan.ply --source 0,17 -o d.ply --plot d.png");
    add_graph_problem(geodesic);
    add_choice(geodesic, "--order", arguments_.graph_order, {"first", "high"},
               "Of accuracy; by default high on a mesh, or if the graph is not given");
    geodesic.add_option("--max-distance", arguments_.max_distance,
                        "Stop here; further nodes get inf");
    add_outputs(geodesic, "CSV, NPY, PLY or VTK", "PNG");

    CLI::App& front = add_command(
        "evolve", evolve, "A front in time",
        "points.csv --source 0 --time 1 --scheme backward --kernel tent --epsilon 0.05 -o f.npy");
    add_graph_problem(front);
    add_time(front, true);
    front.add_option("--time-step", arguments_.time_step, "By default the stability limit");
    add_list(front, "--snapshots", arguments_.snapshots, "Earlier times to write as well");
    add_outputs(front, "CSV, NPY, PLY, VTK or VTK.SERIES", "PNG");
  }

  void add_travel_time() {
    CLI::App& command = add_command(
        "travel-time", travel_time, "Travel times through a grid of speeds",
        "speed.npy --spacing 10,10 --source-at 0,5000 --order high -o t.npy --plot t.png");
    add_input(command, "Speeds, as NPY or a table; 0 is an obstacle");
    add_sources(command);
    add_list(command, "--spacing", arguments_.spacing,
             "Between nodes: one number, or one an axis; by default 1");
    add_list(command, "--origin", arguments_.origin,
             "The position of the first node; by default 0");
    add_list(command, "--periodic", arguments_.periodic,
             "The axes that wrap around, counted from 0");
    add_choice(command, "--order", arguments_.order, {"first", "high"}, "Of accuracy");
    add_outputs(command, "CSV, NPY or VTK", "PNG");
  }

  void add_learning_commands() {
    CLI::App& image = add_command("segment", segment, "Split an image into regions, from scribbles",
                                  "photo.png --seeds scribbles.png -o labels.png");
    image.add_option("file", arguments_.input, "A PNG or JPEG image; - for standard input")
        ->required();
    image
        .add_option("--seeds", arguments_.seeds,
                    "An image of the same size, with strokes of one color a region")
        ->required();
    image.add_option("--contrast", arguments_.contrast,
                     "The difference of color, from 0 to 1, that counts as an edge");
    image.add_option("--smoothing", arguments_.smoothing, "Rounds of edge-preserving smoothing")
        ->capture_default_str();
    image.add_option("--patch-radius", arguments_.patch_radius,
                     "Compare patches rather than pixels, for textures");
    add_outputs(image, "PNG, NPY or CSV", "PNG");

    CLI::App& table = add_command("classify", classify, "Fill in the empty labels of a table",
                                  "table.csv --label-column label -o labeled.csv");
    add_input(table, "A table");
    table
        .add_option("--label-column", arguments_.label_column,
                    "By name or number; an empty cell is an unknown label")
        ->capture_default_str();
    add_list(table, "--columns", arguments_.columns,
             "The features; by default all numbers but ids and labels");
    add_list(table, "--priors", arguments_.priors,
             "The sizes of the classes: equal, or such as cat=2,dog=1");
    table.add_option("--neighbors", arguments_.neighbors, "How many neighbors a row has");
    table.add_flag("--standardize", arguments_.standardize,
                   "Scale each feature to a standard deviation of 1");
    add_outputs(table, "CSV", "PNG");
  }

  void add_converge() {
    CLI::App& command =
        add_command("converge", converge, "Measure the convergence of random graphs",
                    "--shape ball --dimension 2 --plot rates.svg");
    add_choice(command, "--shape", arguments_.shape, {"ball", "box", "annulus"}, "The domain");
    command.add_option("--dimension", arguments_.dimension, "Of the domain")
        ->check(CLI::Range(1, 1000))
        ->capture_default_str();
    add_kernel(command);
    command.add_option("--nu", arguments_.nu, "The exponent in the rule for epsilon")
        ->capture_default_str();
    add_list(command, "--sizes", arguments_.sizes,
             "Numbers of points; by default 2000,4000,8000,16000");
    command.add_option("--repeats", arguments_.repeats, "Samples of each size")
        ->capture_default_str();
    command.add_option("--seed", arguments_.seed, "Of the first sample");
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
