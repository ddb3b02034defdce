"""Checks the layout of the headers, and that they compile alone and where users are."""

import re
import subprocess
import sys
from collections import Counter

from toolchain import FLAGS, ROOT, WORK, public_names, run_all

LAYERS = [
    {"core"},
    {"kernels", "spatial"},
    {"mesh", "grid"},
    {"graph"},
    {"points"},
    {"nonlocal", "sampling"},
    {"analysis", "learning"},
    {"io", "mpi"},
]
HEADERS = sorted((ROOT / "include").rglob("*.hpp"))
# Each is compiled with the public header that it belongs to.
DEFINITIONS = sorted((ROOT / "include").rglob("*.ipp"))
LIBRARY = ROOT / "include" / "eikonal"
MOST_HEADERS_A_FOLDER = 20
# The schemes are private, but a reader should find them at once.
IN_SIGHT = {"forward_euler.hpp", "backward_euler.hpp"}
# These were released at another path.
FORWARDING = {LIBRARY / "graph/faces.hpp"}


def check_layers() -> None:
    height = {folder: level for level, layer in enumerate(LAYERS) for folder in layer}
    for header in HEADERS + DEFINITIONS:
        own = header.relative_to(LIBRARY).parts[0]
        for other in re.findall(r"#include <eikonal/(\w+)/", header.read_text()):
            if header.parent != LIBRARY and own != other and height[other] >= height[own]:
                sys.exit(f"{header} includes {other}/, which is not on a lower layer")


def check_layout() -> None:
    for folder, count in Counter(header.parent for header in HEADERS + DEFINITIONS).items():
        if count > MOST_HEADERS_A_FOLDER:
            sys.exit(f"{folder} has {count} headers; it may have {MOST_HEADERS_A_FOLDER}")
    for header in HEADERS:
        parts, names = header.relative_to(LIBRARY).parts, public_names(header)
        if len(parts) > 2 and (parts[1] != "detail" or names):
            sys.exit(f"{header} must lie under detail/ and have no public name; it has {names}")
        if len(parts) == 2 and not names and header.name not in IN_SIGHT \
                and header not in FORWARDING:
            sys.exit(f"{header} declares no public name; move it under detail/")
    for source in (ROOT / "examples").rglob("*.[ch]pp"):
        if re.search(r"\bdetail(::|/|;)", source.read_text()):
            sys.exit(f"{source} names detail; an example is a program that a user could write")


def check_platforms() -> None:
    for header in HEADERS + DEFINITIONS:
        # Older MSVC has the algorithms as plain templates. The comparisons are objects everywhere.
        if found := re.search(r"ranges::(?!less|greater|equal_to)\w+\s*[,)]", header.read_text()):
            sys.exit(f"{header} passes {found[0]} as an object; call it in a lambda or a loop")
    # MinGW must not see the rest of this system's headers.
    borrowed = WORK / "borrowed"
    borrowed.mkdir(exist_ok=True)
    for name in ("nanoflann.hpp", "catch2"):
        (borrowed / name).unlink(missing_ok=True)
        (borrowed / name).symlink_to(f"/usr/include/{name}")
    # The releases are joined, as each unit pays anew for Eigen.
    every_name = WORK / "every_name.cpp"
    every_name.write_text("".join(f'#include "{release}"\n'
                                  for release in sorted(ROOT.glob("tests/interface/*.cpp"))))
    # The test itself has a variable named as one of the macros.
    on_windows = WORK / "windows.cpp"
    on_windows.write_text("#define NOMINMAX\n#include <windows.h>\n#include <eikonal/eikonal.hpp>\n"
                          f'#include <eikonal/io.hpp>\n#undef far\n#include "{every_name}"\n')
    flags = [*(flag for flag in FLAGS if flag != "-fopenmp"), "-fsyntax-only", f"-I{ROOT}/tests"]
    run_all([["clang++-14", *flags, str(every_name)],
             ["x86_64-w64-mingw32-g++-posix", *flags, f"-isystem{borrowed}", str(on_windows)]])


def check_alone() -> None:
    # Parsing Eigen is nearly all of the time, so it is precompiled. A header that forgot to
    # include it would go unnoticed, but core/types.hpp brings it to all of them.
    eigen = WORK / "eigen.hpp"
    eigen.write_text("#include <Eigen/Core>\n")
    run_all([["g++", *FLAGS, "-x", "c++-header", str(eigen), "-o", f"{eigen}.gch"],
             ["clang++-19", *FLAGS, "-x", "c++-header", str(eigen), "-o", f"{eigen}.pch"]])
    run_all([[compiler, *FLAGS, "-fsyntax-only", "-include", str(eigen), "-include", str(header),
              "-x", "c++", "/dev/null"]
             for header in HEADERS for compiler in ("g++", "clang++-19")])
    # For the compiled library, a public header must do without its definitions.
    run_all([["g++", *FLAGS, "-fsyntax-only", "-DEIKONAL_COMPILED", "-include", str(eigen),
              "-include", str(header), "-x", "c++", "/dev/null"]
             for header in HEADERS if ".ipp>" in header.read_text()])


def check_refusals() -> None:
    """What must not compile says why, in a few lines."""
    cases: list[tuple[list[str], str, str]] = [
        (["-ffast-math"], "", "-ffast-math"),
        (["-D_M_FP_FAST"], "", "/fp:fast"),
        ([], "knn_graph(std::vector<std::pair<double, double>>(), 1)", "Eigen::Map"),
        ([], "Problem<double>{.boundary = std::vector<int>()}", "vector<int>"),
        ([], "solve_stationary(*graph, {.boundary = std::vector<int>()})", "eikonal::Index"),
        ([], "epsilon_graph(Eigen::MatrixXi(), 1)", "RealMatrix"),
        ([], "epsilon_graph(Eigen::MatrixXd(), 1, [](double t) { return t; })", "CustomKernel"),
        ([], "evolve(*graph, {}, {.observer = [](double, auto&) { return true; }})", "Control"),
    ]
    for flags, call, cause in cases:
        code = ("#include <eikonal/eikonal.hpp>\nusing namespace eikonal;\n"
                f"void f([[maybe_unused]] Graph<double>* graph) {{ {call}; }}")
        done = subprocess.run(["g++", *FLAGS, *flags, "-DEIKONAL_COMPILED", "-fsyntax-only",
                               "-x", "c++", "-"], text=True, input=code,
                              capture_output=True, check=False)
        if cause not in done.stderr or done.stderr.count("\n") > 40:
            sys.exit(f"Expected a short error about {cause}, and got:\n{done.stderr}")


check_layers()
check_layout()
check_platforms()
check_alone()
check_refusals()
print(f"{len(HEADERS)} headers compile alone")
