#pragma once

#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/io/detail/formats/mesh_output.hpp>
#include <eikonal/io/detail/formats/vtk.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/io/write_options.hpp>

#include <filesystem>
#include <string>
#include <vector>

// VTK's legacy format, in binary: its ASCII form cannot hold +∞.

namespace eikonal {

/// Writes values for ParaView. A grid's last axis becomes x.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, or more than three dimensions.
template <detail::VtkSupport Support, RealMatrix Values>
void write_vtk(const std::filesystem::path& path, const Support& support, const Values& values,
               const WriteOptions& options = {}) {
  const Eigen::VectorXd numbers = Field<double>(values).values();
  std::string bytes = detail::concat(
      detail::vtk_banner, detail::vtk_dataset(support, numbers.size(), options.faces),
      "\nPOINT_DATA ", numbers.size(), "\nSCALARS ", detail::one_word(options.name),
      " double 1\nLOOKUP_TABLE default\n");
  for (const double number : numbers) {
    detail::append_bytes(bytes, number, std::endian::big);
  }
  detail::write_bytes(path, bytes + '\n');
}

/// Writes a time series: for NAME.vtk.series, the files NAME_0.vtk, NAME_1.vtk, …, and last that
/// index of them, which ParaView opens. Throws as `write_vtk` does, and for another ending.
template <detail::VtkSupport Support, Real Scalar>
void write_vtk_series(const std::filesystem::path& path, const Support& support,
                      const std::vector<Snapshot<Scalar>>& snapshots,
                      const WriteOptions& options = {}) {
  detail::require_series_name(path);
  std::string files;
  for (Index k = 0; const Snapshot<Scalar>& snapshot : snapshots) {
    const std::string name = detail::concat(path.stem().stem().string(), "_", k, ".vtk");
    write_vtk(path.parent_path() / name, support, snapshot.values, options);
    files += detail::concat(k++ > 0 ? ",\n" : "", "  {\"name\": ", detail::json_text(name),
                            ", \"time\": ", snapshot.time, "}");
  }
  detail::write_bytes(path, "{\"file-series-version\": \"1.0\", \"files\": [\n" + files + "\n]}\n");
}

}  // namespace eikonal
