#include "cli/inputs/places.hpp"

#include "cli/inputs/named_points.hpp"

namespace cli {
namespace {

class PlaceReader {
 public:
  PlaceReader(const Arguments& arguments, const std::string& role, const Nodes& nodes)
      : arguments_(arguments), role_(role), nodes_(nodes) {}

  Places read(const PlaceFlags& flags) && {
    for (const std::string& word : flags.nodes) {
      // A name may have a comma in it.
      std::ranges::for_each(nodes_.named(word) ? Words{word} : split_list(word),
                            [&](const std::string& part) { add_node(part); });
    }
    from_file(flags.node_file, &PlaceReader::add_listed_nodes);
    std::ranges::for_each(flags.positions, [&](const std::string& word) { add_spelled(word); });
    from_file(flags.position_file, &PlaceReader::add_listed_positions);
    if (!flags.mask.empty()) {
      add_mask(flags.mask);
    }
    return std::move(places_);
  }

 private:
  void from_file(const std::string& path, void (PlaceReader::*add)(const std::string&)) {
    if (!path.empty()) {
      const std::size_t before = places_.size();
      (this->*add)(path);
      if (places_.size() == before) {
        refuse(path, " holds no ", role_);
      }
      say(arguments_, path, ": ", counted(places_.size() - before, role_));
    }
  }

  void add_node(const std::string& word) {
    if (nodes_.has_names()) {
      const auto node = nodes_.named(word);
      if (!node) {
        refuse("a ", role_, " is '", word, "', but no node has that name");
      }
      places_.push_back({word, {*node}});
      return;
    }
    const double number = number_in(word).value_or(NAN);
    if (number != std::floor(number)) {
      refuse("a ", role_, " is '", word, "', which is no node number; for positions use --", role_,
             "-at or --", role_, "-at-file");
    }
    if (number < 0 || number >= static_cast<double>(nodes_.size())) {
      refuse("a ", role_, " is ", word, "; it must be a node in [0, ", nodes_.size(), ")");
    }
    places_.push_back({exact(number), {nodes_.numbered(static_cast<Index>(number))}});
  }

  /// Sets the start time of the last place if it is a source. A receiver's time is ignored.
  void add_start(const std::string& path, double time) {
    if (role_ == "source" && !std::isfinite(time)) {
      refuse(path, ": the time of ", places_.back().name, " is ", time, "; it must be finite");
    }
    places_.back().start = role_ == "source" ? std::optional(time) : std::nullopt;
  }

  /// Returns whether the file is a table of nodes and their times.
  bool add_timed_nodes(const std::string& path, const ek::InputFile& file) {
    const std::string line = file.bytes.substr(0, file.bytes.find_first_of("\r\n"));
    const Words words = split(reworded(line, {{";", ","}, {"\t", ","}, {" ", ","}}), ',');
    if (words.size() < 2 || std::ranges::none_of(words, [](const std::string& word) {
          return names_start(trimmed(word));
        })) {
      return false;
    }
    const ek::Table table = beside_input([&] { return read_side_table(arguments_, file); });
    const Index time = std::ranges::find_if(table.names(), names_start) - table.names().begin();
    if (table.columns() != 2 || time >= std::ssize(table.names())) {
      refuse(path, " must have two columns: the node, and its time");
    }
    for (Index row = 0; const double start : table.numbers(time)) {
      add_node(*(table.cells(row++).begin() + (1 - time)));
      add_start(path, start);
    }
    return true;
  }

  void add_listed_nodes(const std::string& path) {
    const ek::InputFile file = read_input(path);
    if (add_timed_nodes(path, file)) {
      return;
    }
    if (!nodes_.has_names()) {
      std::ranges::for_each(read_list(arguments_, file),
                            [&](double node) { add_node(exact(node)); });
      return;
    }
    const std::string text = reworded(file.bytes, {{"\xef\xbb\xbf", ""}, {"\r", "\n"}});
    for (bool is_first = true; const std::string& line : split(text, '\n')) {
      const std::string name = trimmed(line);
      const bool is_remark =
          name.empty() || name[0] == '#' ||
          (std::exchange(is_first, false) && is_among(lower_case(name), "node name id"));
      if (!is_remark || nodes_.named(name)) {
        add_node(name);
      }
    }
  }

  void add_position(const Eigen::VectorXd& position, const std::string& name = "") {
    const Index dimension = std::ssize(nodes_.coordinate_names());
    if (position.size() != dimension) {
      refuse("a ", role_, "'s position has ", counted(position.size(), "coordinate"),
             ", but the data have ", dimension, dimension == 0 ? "; give --coordinates" : "");
    }
    places_.push_back({name.empty() ? spelled(position) : name, {}, position});
  }

  void add_spelled(const std::string& word) {
    const Words cells = split_list(word);
    Eigen::VectorXd position(cells.size());
    std::ranges::transform(cells, position.begin(),
                           [](const std::string& cell) { return number_in(cell).value_or(NAN); });
    if (!position.allFinite()) {
      refuse("--", role_, "-at is '", word, "'; it must be numbers with commas between them");
    }
    add_position(position);
  }

  /// Undoes the reader's sorting of columns into x, y, z.
  void keep_file_order(NamedPoints& listed, const std::string& path) const {
    Words names = listed.geometry.coordinate_names;
    std::vector<Index> order;
    Words axes;
    for (const std::string& name : listed.header.empty() ? Words(names) : listed.header) {
      if (const auto found = std::ranges::find(names, name); found != names.end()) {
        axes.push_back(concat(name, " is axis ", order.size()));
        order.push_back(found - names.begin());
        *found = "\n";  // Taken, in case a name repeats.
      }
    }
    listed.geometry.points = listed.geometry.points(Eigen::indexing::all, order).eval();
    if (!number_in(listed.geometry.coordinate_names.front())) {
      say(arguments_, path, ": an array's axes have no names, so ", joined(axes));
    }
  }

  void add_listed_positions(const std::string& path) {
    NamedPoints listed =
        read_named_points(arguments_, path, nodes_.coordinate_names(), !nodes_.has_named_axes());
    if (!nodes_.has_named_axes()) {
      keep_file_order(listed, path);
    } else if (const auto degrees = degree_columns(listed.geometry.coordinate_names);
               degrees && nodes_.system().from_degrees) {
      ek::Matrix<double>& points = listed.geometry.points;
      points.leftCols<2>() = nodes_.system().from_degrees(
          points(Eigen::indexing::all, {degrees->east, degrees->north}));
      say(arguments_, path, ": longitudes and latitudes are projected, on the map's own datum");
    }
    for (Index row = 0; row < listed.geometry.points.rows(); ++row) {
      add_position(listed.geometry.points.row(row),
                   listed.names.empty() ? "" : *(listed.names.begin() + row));
      if (listed.times.size() > 0) {
        add_start(path, listed.times[row]);
      }
    }
    if (listed.times.size() > 0) {
      say(arguments_, path,
          role_ == "source" ? ": each source starts at its time" : ": the times are passed over");
    }
  }

  void add_mask(const std::string& path) {
    Place& mask = places_.emplace_back(Place{"mask"});
    for (Index node = 0; const double value : nodes_.read_mask(path)) {
      if (value != 0 && !std::isnan(value)) {
        mask.nodes.push_back(node);
      }
      ++node;
    }
    if (mask.nodes.empty()) {
      refuse(path, " holds no ", role_, ": all of it is 0, or has no data");
    }
    say(arguments_, path, ": ", counted(mask.nodes.size(), "node"), ", as one ", role_);
  }

  const Arguments& arguments_;
  const std::string& role_;
  const Nodes& nodes_;
  Places places_;
};

}  // namespace

Places read_places(const Arguments& arguments, const PlaceFlags& flags, const std::string& role,
                   const Nodes& nodes) {
  return PlaceReader(arguments, role, nodes).read(flags);
}

ek::Matrix<double> marks_of(const Places& places, const Nodes& nodes) {
  ek::Matrix<double> marks(places.size(), nodes.coordinate_names().size());
  Index count = 0;
  for (const Place& place : places) {
    if (place.nodes.size() <= 1) {
      marks.row(count++) = place.nodes.empty() ? place.position : nodes.position(place.nodes[0]);
    }
  }
  return marks.topRows(count);
}

}  // namespace cli
