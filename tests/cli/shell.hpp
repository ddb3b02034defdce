#pragma once

#include <eikonal/io.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

#include <sys/wait.h>

#include <cstdlib>

namespace testing {

/// A folder in which to run the program, with five points of a line in line.csv.
class Shell {
 public:
  Shell() { write("line.csv", "id,x,y,cost\n1,0,0,1\n2,1,0,1\n3,2,0,2\n4,3,0,2\n5,4,0,2\n"); }

  void write(std::string_view name, std::string_view bytes) const {
    static_cast<void>(folder_.file(name, bytes));
  }
  [[nodiscard]] std::filesystem::path path(std::string_view name) const { return folder_ / name; }
  [[nodiscard]] std::string text(std::string_view name) const {
    return eikonal::read_file(path(name)).bytes;
  }
  [[nodiscard]] auto entries() const { return folder_.entries(); }

  /// `eikonal` in the script is the installed program.
  [[nodiscard]] int status(const std::string& script) const {
    const std::string command = "cd '" + path("").string() +
                                "' && eikonal() { '" EIKONAL_PROGRAM "' \"$@\"; } && (" + script +
                                ") >out 2>err";
    const int result =
        std::system(command.c_str());  // NOLINT(cert-env33-c): the command is our own.
    return WEXITSTATUS(result);
  }

  /// Standard output, of a script that must succeed.
  std::string run(const std::string& script) const {  // NOLINT(modernize-use-nodiscard)
    const int result = status(script);
    CAPTURE(script, text("err"));
    REQUIRE(result == 0);
    return text("out");
  }

  /// The last column of the CSV on standard output.
  [[nodiscard]] std::vector<double> values(const std::string& script) const {
    const eikonal::Table table(run(script), "output");
    const Eigen::VectorXd column = table.numbers(table.columns() - 1);
    return {column.begin(), column.end()};
  }

  /// Whether the last script said this on standard error.
  [[nodiscard]] bool said(std::string_view part) const {
    return text("err").find(part) != std::string::npos;
  }

  void check_fails(const std::string& script, int expected, const std::string& cause) const {
    const int result = status(script);
    const std::string message = text("err");
    CAPTURE(script, message);
    CHECK(result == expected);
    CHECK(message.find(cause) != std::string::npos);
    CHECK(std::ranges::count(message, '\n') == 1);
  }

 private:
  Scratch folder_;
};

using Values = std::vector<double>;

#if defined(EIKONAL_HAS_GDAL)
inline constexpr bool has_gdal = true;
#else
inline constexpr bool has_gdal = false;
#endif

/// A prefix for a script. The sanitizers reserve more address space than any cap allows.
#if defined(EIKONAL_SANITIZED)
inline constexpr const char* memory_cap = "";
#else
inline constexpr const char* memory_cap = "ulimit -v 400000; ";
#endif

}  // namespace testing
