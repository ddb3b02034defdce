#pragma once

#include <eikonal/io/detail/cells/cell_mesh.hpp>
#include <eikonal/io/detail/cells/gmsh_tags.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

namespace eikonal::detail {

/// The sections $NodeData or $ElementData of a Gmsh file. Those with the same name and time step
/// are parts of one array, which is NaN wherever none of them has a value.
class GmshViews {
 public:
  /// A view (Gmsh's word for a data array) is stored in full even if it lists few rows. So that a
  /// small file cannot exhaust memory, all views together may hold `harmless_numbers` numbers, plus
  /// `numbers_a_byte` for each byte of the file.
  static constexpr Index numbers_a_byte = 4;
  static constexpr Index harmless_numbers = Index{1} << 20;

  GmshViews(DataArrays& arrays, const GmshTags& tags, Index file_size)
      : arrays_(arrays), tags_(tags), room_(harmless_numbers + (numbers_a_byte * file_size)) {}

  /// `rows` is the number of nodes or elements.
  void read(ValueReader& reader, Index rows) {
    const std::string name = read_name(reader);
    for (Index left = reader.written_integer("the number of real tags"); left > 0; --left) {
      reader.written_number("a real tag");
    }
    const Index integers = reader.written_integer("the number of integer tags", 3);
    const Index step = reader.written_integer("the time step");
    const Index parts = reader.written_integer("the number of components", 1);
    const Index count = reader.written_integer("the number of values");
    for (Index k = 3; k < integers; ++k) {
      reader.written_number("an integer tag");
    }
    reader.end_heading();
    reader.require_room(count, parts + 1, "values");
    Matrix<double>& values = array(name, step, rows, parts, reader);
    for (Index k = 0; k < count; ++k) {
      const Index row =
          tags_.row(reader.integer(int32_type, "a tag", 0, largest_exact_integer), reader);
      for (double& value : values.row(row)) {
        value = reader.number(double_type, "a value");
      }
    }
  }

  [[nodiscard]] bool empty() const { return steps_.empty(); }

 private:
  static std::string read_name(ValueReader& reader) {
    std::string name;
    const Index count = reader.written_integer("the number of string tags");
    reader.require_room(count, 1, "string tags");
    for (Index k = 0; k < count; ++k) {
      const std::string_view first = reader.required_word("a string tag");
      const std::string_view rest = reader.line();
      if (k == 0) {
        name.assign(first.begin(), first.end());
        name += rest.empty() ? std::string() : concat(" ", rest);
      }
    }
    std::erase(name, '"');
    return name.empty() ? "view" : name;
  }

  /// The array of a time step. The first step has the view's name, and later ones "name@step".
  Matrix<double>& array(const std::string& name, Index step, Index rows, Index parts,
                        const ValueReader& reader) {
    auto& steps = steps_[name];
    if (!steps.contains(step)) {
      if (parts > room_ / std::max<Index>(rows, 1)) {
        reader.fail("the views leave out so many values that they would not fit in memory");
      }
      room_ -= rows * parts;
      const std::string own = steps.empty() ? name : concat(name, "@", step);
      steps[step] = &add_array(arrays_, own, Matrix<double>::Constant(rows, parts, NAN))->second;
    }
    Matrix<double>& values = *steps[step];
    if (values.cols() != parts) {
      reader.fail("the view ", excerpt(name), " has ", parts, " components here, but ",
                  values.cols(), " before");
    }
    return values;
  }

  DataArrays& arrays_;
  const GmshTags& tags_;
  Index room_;
  std::map<std::string, std::map<Index, Matrix<double>*>> steps_;
};

}  // namespace eikonal::detail
