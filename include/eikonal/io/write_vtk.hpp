#pragma once

#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/io/detail/formats/mesh_output.hpp>
#include <eikonal/io/detail/formats/vtk.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/io/write_options.hpp>

#include <filesystem>
#include <list>
#include <string>
#include <vector>

// VTK's legacy format, in binary: its ASCII form cannot hold +∞.

namespace eikonal {
namespace detail {

template <VtkSupport Support>
std::string vtk_bytes(const Support& support, const Eigen::VectorXd& numbers,
                      const WriteOptions& options) {
  std::string bytes = concat(vtk_banner, vtk_dataset(support, numbers.size(), options),
                             "\nPOINT_DATA ", numbers.size(), "\nSCALARS ", one_word(options.name),
                             " double 1\nLOOKUP_TABLE default\n");
  for (const double number : numbers) {
    append_bytes(bytes, number, std::endian::big);
  }
  return bytes + '\n';
}

}  // namespace detail

/// Writes values on points, a mesh of faces or tetrahedra, or a grid, for ParaView.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, or more than three dimensions.
/// @usual{path,support,values,options}
template <detail::VtkSupport Support, RealMatrix Values>
void write_vtk(const std::filesystem::path& path, const Support& support, const Values& values,
               const WriteOptions& options = {}) {
  detail::write_bytes(path, detail::vtk_bytes(support, Field<double>(values).values(), options));
}

/// Writes a time series: for NAME.vtk.series, the files NAME_0.vtk, NAME_1.vtk, …, and last that
/// index of them, which ParaView opens. No file is replaced until all are written. Throws as
/// `write_vtk` does, and for another ending.
/// @usual{path,support}
/// @param snapshots The values at each time, such as `Evolution::snapshots`.
/// @usual{options}
template <detail::VtkSupport Support, Real Scalar>
void write_vtk_series(const std::filesystem::path& path, const Support& support,
                      const std::vector<Snapshot<Scalar>>& snapshots,
                      const WriteOptions& options = {}) {
  detail::require_series_name(path);
  std::list<OutputFile> drafts;
  const auto draft = [&](const std::filesystem::path& where, std::string_view bytes) {
    drafts.emplace_back(where).write(bytes);
    drafts.back().close();
  };
  std::string files;
  for (Index k = 0; const Snapshot<Scalar>& snapshot : snapshots) {
    const std::string name = detail::concat(path.stem().stem().string(), "_", k, ".vtk");
    draft(path.parent_path() / name,
          detail::vtk_bytes(support, snapshot.values.template cast<double>(), options));
    files += detail::concat(k++ > 0 ? ",\n" : "", "  {\"name\": ", detail::json_text(name),
                            ", \"time\": ", snapshot.time, "}");
  }
  draft(path, "{\"file-series-version\": \"1.0\", \"files\": [\n" + files + "\n]}\n");
  for (OutputFile& file : drafts) {
    file.commit();
  }
}

}  // namespace eikonal
