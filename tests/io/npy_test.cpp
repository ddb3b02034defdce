#include <eikonal/io.hpp>

#include "support/common.hpp"
#include "support/files.hpp"

namespace testing {
namespace {

using namespace std::string_view_literals;

ek::NdArray<double> read_array(std::string_view type, std::string_view shape, std::string_view data,
                               std::string_view fortran = "False") {
  const std::string header = ek::detail::concat(
      "{'descr': '", type, "', 'fortran_order': ", fortran, ", 'shape': ", shape, ", }\n");
  const std::string start =
      std::string("\x93NUMPY\1\0"sv) + static_cast<char>(header.size()) + '\0';
  return ek::read_npy(Scratch().file("a.npy", start + header + std::string(data)));
}

}  // namespace

TEST_CASE("NPY files are read in every type and byte order") {
  CHECK(read_array("|u1", "(2,)", "\xff\x01").values == numbers({255, 1}));
  CHECK(read_array("|i1", "(2,)", "\xff\x01").values == numbers({-1, 1}));
  CHECK(read_array("|b1", "(2,)", "\0\1"sv).values == numbers({0, 1}));
  CHECK(read_array(">i2", "(1,)", "\xff\xfe").values == numbers({-2}));
  CHECK(read_array("<u4", "()", "\0\0\0\x80"sv).values == numbers({2147483648.0}));
  CHECK(read_array(">i8", "(1L,)", "\0\0\0\0\0\0\1\2"sv).values == numbers({258}));
  CHECK(read_array("<f2", "(3,)", "\0\xbe\1\0\0\x7c"sv).values == numbers({-1.5, 0x1p-24, inf}));
  CHECK(read_array(">f4", "(1,)", "\x3f\xc0\0\0"sv).values == numbers({1.5}));
}

TEST_CASE("Fortran order gives the same array as C order") {
  const auto array = read_array("|u1", "(2, 3, 2)", "\0\6\2\10\4\12\1\7\3\11\5\13"sv, "True");
  CHECK(array.shape == std::vector<Index>{2, 3, 2});
  CHECK(array.values == VectorXd::LinSpaced(12, 0, 11));
}

TEST_CASE("NPY files round-trip") {
  const Scratch folder;
  MatrixXd matrix = Random(1).matrix(5000, 3);
  matrix(1, 2) = inf;
  ek::write_npy(folder / "a.npy", matrix);
  CHECK(ek::read_npy(folder / "a.npy").matrix() == matrix);
  CHECK(ek::read_geometry(folder / "a.npy", {.columns = {0, 1}}).points == matrix.leftCols(2));
  ek::write_npy(folder / "a.npy", Eigen::Vector4i(1, -2, 3, 4), {2, 1, 2});
  CHECK(ek::read_npy<float>(folder / "a.npy").shape == std::vector<Index>{2, 1, 2});
  CHECK(ek::read_npy<float>(folder / "a.npy").values == Eigen::Vector4f(1, -2, 3, 4));
  CHECK(folder.entries() == 1);
  check_refused([&] { ek::write_npy(folder / "a.npy", matrix, {7}); }, {"room for 7"});
  check_throws<ek::FileError>([&] { ek::write_npy(folder / "no/a.npy", matrix); },
                              {"a.npy", "cannot write"});
}

TEST_CASE("The slices of an NPY file make up its rows") {
  const Scratch folder;
  const MatrixXd matrix = Random(1).matrix(5, 2);
  ek::write_npy(folder / "c.npy", matrix);
  std::string bytes = ek::read_file(folder / "c.npy").bytes;
  bytes.replace(bytes.find("False"), 5, "True ");
  const MatrixXd fortran = matrix.transpose().reshaped(5, 2);
  CHECK(ek::read_npy_slice(folder / "c.npy", 0, 2) == matrix.topRows(3));
  CHECK(ek::read_npy_slice(folder.file("f.npy", bytes), 1, 2) == fortran.bottomRows(2));
  CHECK(ek::read_npy_slice(folder / "c.npy", 6, 7).rows() == 0);
  check_refused([&] { ek::read_npy_slice(folder / "c.npy", 2, 2); }, {"part is 2"});
  check_throws<ek::FileError>([&] { ek::read_npy_slice(folder / "none.npy", 0, 1); },
                              {"cannot open"});
}

TEST_CASE("Broken NPY files are refused with the cause") {
  const auto check = check_throws<ek::FileError, std::function<void()>>;
  check([] { read_array("<f8", "(4000000000, 4000000000)", "12345678"); },
        {"a.npy", "claims 1.6e+19", "holds 1"});
  check([] { read_array("<c16", "(1,)", ""); }, {"'<c16'", "real"});
  check([] { read_array("<f8", "(-1,)", ""); }, {"shape"});
  check([] { ek::read_npy(Scratch().file("a.npy", "PK\3\4 points.npy")); }, {"an NPZ archive"});
  check([] { ek::read_npy(Scratch().file("a.npy", "\x93NUMPY\1\1\x7f\1{}")); }, {"ends inside"});
  check([] { ek::read_npy(Scratch() / "a.npy"); }, {"a.npy", "cannot open"});
}

}  // namespace testing
