#include <eikonal/io.hpp>

#include "support/common.hpp"

namespace testing {
namespace {

/// With the last column of the second row taken from the first.
std::string second_from_first(const std::string& bytes) {
  const ek::Table table(bytes, "a");
  std::vector<Index> donors(static_cast<std::size_t>(table.rows()), -1);
  donors.at(1) = 0;
  return ek::fill_cells({bytes, "a"}, table.columns() - 1, donors);
}

}  // namespace

TEST_CASE("Filling a cell changes no other byte of a table") {
  // Each has @ where the label goes.
  const auto [text, label] = GENERATE(table<std::string, std::string>(
      {{"x,code,k\n0,1D2,a\n1,12 345,@\n2,007,b", "a"},
       {"\xef\xbb\xbfTitle\r\n\r\nx;t;k\r\n0,5;-1,5;+\r\n1,5;-5%;@\r\n# "
        "note\r\n2,5;-1e-3;-\r\n\x1a",
        "+"},
       {"name\tx\tk\rAnn\t0\t\"a \"\"b\"\"\"\r#2 Bob\t1\t@\rCy\t2\tc\r", "\"a \"\"b\"\"\""},
       {"x,name,k\n0,\xb8\xf4\xb7\xfc,\xc3\xa8\xb1\xa0\n1,\"two\r\nlines\",@\n2,c,d\n",
        "\xc3\xa8\xb1\xa0"},
       {"x\tw\tk\n0\t1 kg\ta\n1\t2 kg\t@\n2\t3 kg\tb\n", "a"},
       {"x y k\n0 0 a\n1 0@\n2 0 b\n", " a"},
       {"x,y,k\n0,0,a\n1,0@\n2,0,b\n", ",a"},
       {"color,x,k\n#ff0000,0,a\n#00ff00,1,@\n#0000ff,2,b\n", "a"}}));
  const std::size_t at = text.find('@');
  CHECK(second_from_first(std::string(text).erase(at, 1)) ==
        std::string(text).replace(at, 1, label));
}

TEST_CASE("A table in UTF-16 stays in it") {
  const auto wide = [](std::u16string_view text) {
    std::string bytes;
    std::ranges::for_each(
        text, [&](char16_t c) { ek::detail::append_bytes(bytes, c, std::endian::big); });
    return bytes;
  };
  CHECK(second_from_first(wide(u"\ufeffx\tk\r\n0\t\U0001f600\u732b\r\n1\t\r\n2\tb\r\n")) ==
        wide(u"\ufeffx\tk\r\n0\t\U0001f600\u732b\r\n1\t\U0001f600\u732b\r\n2\tb\r\n"));
}

TEST_CASE("Only what a spreadsheet would run is guarded, and only once") {
  const std::string guarded =
      "\"'=title()\"\nx,\"'@note\",k\n0,\"'-2+3\",\"'=A1\"\n1,-2,\"'=A1\"\n2,--,b\n";
  CHECK(second_from_first("=title()\nx,@note,k\n0,\"-2+3\",=A1\n1,-2,\n2,--,b\n") == guarded);
  CHECK(second_from_first(guarded) == guarded);
  check_refused([] { ek::fill_cells({"1,2\n", "a"}, 0, {1}); }, {"donors", "1 rows"});
}

}  // namespace testing
