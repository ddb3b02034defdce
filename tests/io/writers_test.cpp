#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

namespace testing {

TEST_CASE("PLY and Matrix Market round-trip") {
  const Scratch folder;
  const MatrixXd points = Random(1).matrix(3, 3);
  ek::write_ply(folder / "a.ply", points, numbers({1, inf, 3}),
                {.name = "time", .faces = Eigen::RowVector3i(2, 1, 0)});
  const auto back = ek::read_geometry(folder / "a.ply", {.values = {"time", "red"}});
  CHECK(back.points == points);
  CHECK(back.values == MatrixXd{{1, 0x44}, {inf, 191}, {3, 0xfd}});
  CHECK(back.faces.corners == std::vector<Index>{2, 1, 0});
  check_refused([&] { ek::write_ply(folder / "a.ply", MatrixXd::Zero(1, 4), numbers({1})); },
                {"4 columns"});
  check_refused([&] { ek::write_ply(folder / "a.ply", points, numbers({1, 2, 3}), {.name = "X"}); },
                {"name is 'X'"});

  Eigen::SparseMatrix<double> matrix = points.sparseView();
  matrix.coeffRef(1, 2) = 0;
  ek::write_matrix_market(folder / "a.mtx", matrix);
  CHECK(MatrixXd(ek::read_matrix_market(folder / "a.mtx")) == MatrixXd(matrix));
  CHECK(ek::read_matrix_market(folder / "a.mtx").nonZeros() == 9);
}

TEST_CASE("VTK files have the layout of the legacy format, and names stay text") {
  using namespace std::string_view_literals;
  const Scratch folder;
  ek::write_vtk(folder / "a.vtk", ek::Grid<double>{.shape = {1, 2}, .spacing = {3, 4}},
                numbers({1, inf}), {.name = "a b\n%"});
  CHECK(
      ek::read_file(folder / "a.vtk").bytes ==
      "# vtk DataFile Version 3.0\neikonal\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 "
      "1\nORIGIN 0 0 0\nSPACING 4 3 1\n"
      "POINT_DATA 2\nSCALARS a%20b%0A%25 double 1\nLOOKUP_TABLE default\n\x3f\xf0\0\0\0\0\0\0\x7f\xf0\0\0\0\0\0\0\n"sv);
  check_refused(
      [&] {
        ek::write_vtk_series(folder / "s.vtk", numbers({5}), std::vector<ek::Snapshot<double>>());
      },
      {".vtk.series"});
  check_refused(
      [&] {
        ek::write_vtk(folder / "a.vtk", ek::Grid<double>{.shape = {2, 2}},
                      MatrixXd(MatrixXd::Ones(2, 2)));
      },
      {"2 x 2", "RowMajor"});
  ek::write_vtk_series(folder / "s.vtk.series", numbers({5}),
                       std::vector<ek::Snapshot<double>>{{0.5, numbers({1})}, {2, numbers({1})}});
  CHECK(ek::read_file(folder / "s.vtk.series").bytes.find(R"({"name": "s_1.vtk", "time": 2})") !=
        std::string::npos);
  CHECK(ek::read_file(folder / "s_1.vtk")
            .bytes.find("CELLS 1 2\n\0\0\0\1\0\0\0\0\nCELL_TYPES 1\n\0\0\0\1\n"sv) !=
        std::string::npos);
}

TEST_CASE("Paths and rays become VTK lines, with a grid's last axis as x") {
  using namespace std::string_view_literals;
  const Scratch folder;
  const MatrixXd points{{1, 2}, {3, 4}, {5, 6}};
  ek::write_vtk_paths(folder / "a.vtk", points, {{2, 0, 1}, {}});
  const std::string bytes = ek::read_file(folder / "a.vtk").bytes;
  CHECK(bytes.find("POINTS 3 double\n\x40\x14\0\0\0\0\0\0\x40\x18\0"sv) != std::string::npos);
  CHECK(bytes.ends_with("CELLS 1 4\n\0\0\0\3\0\0\0\0\0\0\0\1\0\0\0\2\nCELL_TYPES 1\n\0\0\0\4\n"sv));

  const ek::Grid<double> grid{.shape = {7, 7}};
  ek::write_vtk_paths(folder / "b.vtk", grid, {ek::Matrix<double>{{6, 5}, {2, 1}, {4, 3}}});
  CHECK(ek::read_file(folder / "b.vtk").bytes == bytes);
  ek::write_vtk_paths(folder / "c.vtk", {ek::Matrix<double>{{5, 6}, {1, 2}, {3, 4}}, {}});
  CHECK(ek::read_file(folder / "c.vtk").bytes == bytes);

  check_refused([&] { ek::write_vtk_paths(folder / "a.vtk", {ek::Matrix<double>{{1, 2, 3, 4}}}); },
                {"rays[0] has 4 columns"});
  check_refused([&] { ek::write_vtk_paths(folder / "a.vtk", points, {{0}, {1, 3}}); },
                {"paths[1][1] is 3"});
  check_refused(
      [&] { ek::write_vtk_paths(folder / "a.vtk", grid, {ek::Matrix<double>{{1, 2, 3}}}); },
      {"rays[0] has 3 columns"});
}

}  // namespace testing
