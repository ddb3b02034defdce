#include "cli/maps/lattice.hpp"

#include <algorithm>
#include <numeric>

namespace cli {
namespace {

/// In lower case, and without a unit such as "(m)" or "_m".
std::string plain_name(const ek::Table& table, Index column) {
  const std::string& name = *(table.names().begin() + column);
  return lower_case(name.substr(0, name.find_first_of(" ([_")));
}

/// The coordinates and then the value, by the header. Empty if it does not name them.
std::vector<Index> named_columns(const ek::Table& table) {
  const Words axes = split(
      "x x0 lon lng long longitude easting east offset y x1 lat latitude northing north z x2 depth "
      "radius",
      ' ');
  std::vector<Index> coordinates;
  std::vector<Index> values;
  std::vector<Index> others;
  bool is_matrix = true;  // As this program names the columns of one.
  for (Index k = 0; k < std::ssize(table.names()); ++k) {
    const std::string name = plain_name(table, k);
    is_matrix = is_matrix && name == concat("x", k);
    if (std::ranges::count(axes, name) > 0) {
      coordinates.push_back(k);
    } else if (is_among(name, "speed velocity vel v vp vs cost slowness")) {
      values.push_back(k);
    } else if (table.is_numeric(k) && !table.is_bookkeeping(k)) {
      others.push_back(k);
    }
  }
  std::ranges::sort(coordinates, {},
                    [&](Index k) { return std::ranges::find(axes, plain_name(table, k)); });
  if (coordinates.empty() && values.size() == 1) {
    std::swap(coordinates, others);
  }
  if (is_matrix || coordinates.empty()) {
    return {};
  }
  const std::vector<Index>& candidates = values.empty() ? others : values;
  if (candidates.size() > 1 || coordinates.size() + candidates.size() < 2) {
    refuse(
        table.name(), " has positions, and ", candidates.size(),
        " columns that may hold the speed; name the coordinates and then the speed with --columns");
  }
  coordinates.insert(coordinates.end(), candidates.begin(), candidates.end());
  return coordinates;
}

/// The evenly spaced lines on which the values of one coordinate lie.
struct Lines {
  double origin;
  double spacing = 1;
  Index count = 1;

  explicit Lines(Eigen::VectorXd values) : origin(values.minCoeff()) {
    std::sort(values.begin(), values.end());
    const double range = values.maxCoeff() - origin;
    count +=
        ((values.tail(values.size() - 1) - values.head(values.size() - 1)).array() > 1e-7 * range)
            .count();
    spacing = count > 1 ? range / static_cast<double>(count - 1) : 1;
  }

  /// −1 for a value that is further from a line than a few digits explain.
  [[nodiscard]] Index line_of(double value) const {
    const double place = (value - origin) / spacing;
    return std::abs(place - std::round(place)) <= 0.05 ? std::lround(place) : -1;
  }
};

Raster lattice_of(const ek::Table& table, const std::vector<Index>& columns) {
  Raster raster{.may_lack_data = true,
                .signs = Eigen::ArrayXd::Ones(std::ssize(columns) - 1),
                .rows = std::vector<Index>(static_cast<std::size_t>(table.rows()))};
  Index nodes = 1;
  for (const Index k : std::span(columns).first(columns.size() - 1)) {
    const std::string& name = raster.names.emplace_back(
        table.names().empty() ? concat(std::string_view("xyz").substr(
                                    std::min<std::size_t>(raster.names.size(), 2), 1))
                              : *(table.names().begin() + k));
    const Eigen::VectorXd coordinates = table.numbers(k);
    if (!coordinates.allFinite()) {
      refuse(table.name(), ": the column ", name, " has a coordinate that is not finite");
    }
    const Lines lines(coordinates);
    for (std::size_t row = 0; const double coordinate : coordinates) {
      if (lines.line_of(coordinate) < 0 || lines.count > (100 * table.rows()) / nodes) {
        refuse(
            table.name(), ": the values of ", name,
            " are not evenly spaced, so the rows are no grid; for scattered points use distance");
      }
      raster.rows[row++] += nodes * lines.line_of(coordinate);
    }
    nodes *= lines.count;
    raster.grid.shape.insert(raster.grid.shape.begin(), lines.count);
    raster.grid.spacing.insert(raster.grid.spacing.begin(), lines.spacing);
    raster.grid.origin.insert(raster.grid.origin.begin(), lines.origin);
  }
  raster.values = Eigen::VectorXd::Constant(nodes, NAN);
  std::vector<bool> is_given(static_cast<std::size_t>(nodes));
  for (std::size_t row = 0; const double value : table.numbers(columns.back())) {
    const Index node = raster.rows[row++];
    if (*(is_given.begin() + node)) {
      refuse(table.name(), ": row ", row - 1, " has the position of an earlier one");
    }
    *(is_given.begin() + node) = true;
    raster.values[node] = value == no_data_mark ? NAN : value;
  }
  raster.holds_costs =
      !table.names().empty() && is_among(plain_name(table, columns.back()), "cost slowness");
  return raster;
}

}  // namespace

std::optional<Raster> read_lattice(const ek::Table& table, const std::vector<ek::Column>& columns,
                                   bool has_spacing) {
  std::vector<Index> chosen;
  std::ranges::transform(columns, std::back_inserter(chosen),
                         [&](const auto& k) { return table.find(k); });
  if (chosen.size() == 1) {
    refuse("--columns must name the coordinates and then the speed");
  }
  chosen = chosen.empty() ? named_columns(table) : chosen;
  if (!chosen.empty()) {
    return lattice_of(table, chosen);
  }
  if (table.columns() < 3 || table.columns() > 4) {
    return std::nullopt;
  }
  chosen.resize(static_cast<std::size_t>(table.columns()));
  std::iota(chosen.begin(), chosen.end(), 0);
  if (extension_of(table.name()) == ".xyz") {
    return lattice_of(table, chosen);
  }
  if (has_spacing || table.rows() < 6) {
    return std::nullopt;
  }
  // Speeds do not form most of a lattice by chance.
  try {
    Raster raster = lattice_of(table, chosen);
    const bool is_filled =
        3 * table.rows() > 2 * raster.values.size() && std::ranges::min(raster.grid.shape) > 1;
    return is_filled ? std::optional(std::move(raster)) : std::nullopt;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace cli
