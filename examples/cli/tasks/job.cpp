#include "cli/tasks/job.hpp"

#include "cli/outputs/map_files.hpp"

namespace cli {

Job::Job(const Arguments& arguments, const std::string& formats)
    : arguments_(arguments),
      field_(arguments.field_path(), "--output", formats),
      nearest_(arguments.nearest, "--nearest", formats),
      table_(arguments.table_path(), "--table", ".csv .npy"),
      jacobian_(arguments.jacobian, "--jacobian", ".mtx"),
      paths_(arguments.paths, "--paths", ".csv .vtk .geojson .json .gpkg"),
      plot_(plot_output(arguments)) {
  require_sources(arguments);
  gdal::require_for(arguments.paths);
  if ((table_.is_wanted() || paths_.is_wanted() || jacobian_.is_wanted()) &&
      !arguments.receivers.has_any()) {
    refuse(
        "--table, --jacobian and --paths need receivers; give --receiver, --receiver-at, or a file "
        "of them");
  }
}

Words Job::formats() const {
  Words formats;
  for (const Output* output : {&field_, &nearest_, &paths_, &plot_}) {
    if (output->is_wanted()) {
      formats.push_back(output->format());
    }
  }
  return formats;
}

ek::StationaryOptions Job::options() const {
  return {.max_distance = arguments_.max_distance.value_or(HUGE_VAL),
          .threads = arguments_.threads};
}

void Job::run(Space& space, const std::string& name) const {
  Places sources = read_places(arguments_, arguments_.sources, "source", space);
  Places receivers = read_places(arguments_, arguments_.receivers, "receiver", space);
  space.prepare(sources, receivers);

  const bool needs_whole = !formats().empty();
  if (needs_whole) {
    ek::StationaryOptions whole = options();
    whole.nearest_source = nearest_.is_wanted();
    whole.paths = !receivers.empty() && (paths_.is_wanted() || plot_.is_wanted());
    ProgressBar bar(arguments_, "solving");
    whole.progress = bar.callback();
    const auto& solution = space.solve(sources, {}, whole);
    say_unreached(arguments_, solution.values);
    const std::vector<Path> paths = whole.paths ? space.paths(receivers) : std::vector<Path>();
    if (field_.is_wanted()) {
      space.save_field(field_, solution.values, name, HUGE_VAL);
    }
    if (nearest_.is_wanted()) {
      save_nearest(space, sources, solution.nearest_source);
    }
    if (paths_.is_wanted()) {
      save_paths(space, receivers, paths, name);
    }
    if (plot_.is_wanted()) {
      const pictures::Figure figure = space.figure(sources, paths);
      plot_.save([&](const std::string& path) { figure.save(path); });
    }
  }
  if (table_.is_wanted() || jacobian_.is_wanted()) {
    save_table(space, sources, receivers, needs_whole && sources.size() == 1);
  }
}

/// The library numbers all source nodes first, and then the point sources. This maps those numbers
/// back to the user's sources.
void Job::save_nearest(const Space& space, const Places& sources,
                       const ek::Vector<Index>& seeds) const {
  std::vector<double> owners;
  std::vector<double> positions;
  for (double number = 0; const Place& source : sources) {
    owners.insert(owners.end(), source.nodes.size(), number);
    positions.insert(positions.end(), source.nodes.empty() ? 1 : 0, number++);
  }
  owners.insert(owners.end(), positions.begin(), positions.end());
  const auto owner = [&](Index seed) { return seed < 0 ? -1 : *(owners.begin() + seed); };
  space.save_field(nearest_, seeds.unaryExpr(owner), "nearest_source", -1);
}

void Job::save_paths(const Space& space, const Places& receivers, const std::vector<Path>& paths,
                     const std::string& name) const {
  for (std::size_t k = 0; k < paths.size(); ++k) {
    if (paths[k].positions.rows() == 0) {
      say(arguments_, "receiver ", receivers[k].name, " is unreached, and has no path");
    }
  }
  if (paths_.format() == ".csv") {
    save_path_table(space, receivers, paths, name);
  } else if (paths_.format() == ".vtk") {
    paths_.save([&](const std::string& file) { space.save_vtk_paths(file, paths); });
  } else {
    std::vector<MapLine> lines;
    for (std::size_t k = 0; const double value : space.values(receivers)) {
      if (paths[k].positions.rows() > 0) {
        lines.push_back({receivers[k].name, value, space.on_map(paths[k].positions)});
      }
      ++k;
    }
    save_lines(arguments_, paths_, std::move(lines), name, space.system());
  }
}

void Job::save_path_table(const Space& space, const Places& receivers,
                          const std::vector<Path>& paths, const std::string& name) const {
  Words ends;
  Words nodes;
  std::vector<double> numbers;
  for (std::size_t k = 0; const Path& path : paths) {
    const std::string& end = receivers[k++].name;
    nodes.insert(nodes.end(), path.nodes.begin(), path.nodes.end());
    for (std::size_t row = 0; const auto position : path.positions.rowwise()) {
      ends.push_back(end);
      numbers.insert(numbers.end(), position.begin(), position.end());
      if (!path.values.empty()) {
        numbers.push_back(path.values[row++]);
      }
    }
  }
  Words names = space.coordinate_names();
  std::vector<Words> texts{ends};
  if (!nodes.empty()) {
    names.push_back(name);
  }
  const auto table = ek::Matrix<double>::Map(numbers.data(), std::ssize(ends), std::ssize(names));
  if (!nodes.empty()) {
    texts.push_back(nodes);
    names.insert(names.begin(), "node");
  }
  names.insert(names.begin(), "receiver");
  paths_.save_csv(texts, table, names);
}

void Job::save_table(Space& space, const Places& sources, const Places& receivers,
                     bool is_solved) const {
  ek::Matrix<double> table(sources.size(), receivers.size());
  SparseRows rows(table.size(), space.size());
  Words source_names;
  ProgressBar bar(arguments_, "solving");
  for (Index row = 0; const Place& source : sources) {
    if (!is_solved) {
      space.solve({&source, 1}, receivers, options());
    }
    table.row(row) = space.values(receivers);
    if (jacobian_.is_wanted()) {
      rows.middleRows(row * table.cols(), table.cols()) = space.jacobian(receivers);
    }
    source_names.push_back(source.name);
    bar.callback()(++row, table.rows());
  }
  if (jacobian_.is_wanted()) {
    jacobian_.save([&](const std::string& path) { ek::write_matrix_market(path, rows); });
  }
  if (!table_.is_wanted()) {
    return;
  }
  if (table_.format() == ".npy") {
    table_.save([&](const std::string& path) { ek::write_npy(path, table); });
    return;
  }
  Words names{"source"};
  std::ranges::transform(receivers, std::back_inserter(names), &Place::name);
  table_.save_csv({source_names}, table, names);
}

}  // namespace cli
