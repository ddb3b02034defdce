"""Checks that each header compiles alone under g++ and clang, and includes only lower layers."""

import re
import subprocess
import sys

from toolchain import FLAGS, ROOT, WORK, run_all

LAYERS = [
    {"core"},
    {"kernels", "spatial"},
    {"graph", "grid"},
    {"nonlocal", "sampling"},
    {"analysis", "learning"},
    {"io", "mpi"},
]
HEADERS = sorted((ROOT / "include").rglob("*.hpp"))


def check_layers() -> None:
    height = {folder: level for level, layer in enumerate(LAYERS) for folder in layer}
    for header in HEADERS:
        own = header.parent.name
        for other in re.findall(r"#include <eikonal/(\w+)/", header.read_text()):
            if own not in ("eikonal", other) and height[other] >= height[own]:
                sys.exit(f"{header} includes {other}/, which is not on a lower layer")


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


def check_refusals() -> None:
    """What must not compile says why, in a few lines."""
    cases: list[tuple[list[str], str, str]] = [
        (["-ffast-math"], "", "-ffast-math"),
        ([], "epsilon_graph(Eigen::MatrixXi(), 1)", "RealMatrix"),
        ([], "epsilon_graph(Eigen::MatrixXd(), 1, [](double t) { return t; })", "CustomKernel"),
        ([], "evolve(*graph, {}, {.observer = [](double, auto&) { return true; }})", "Control"),
    ]
    for flags, call, cause in cases:
        code = ("#include <eikonal/eikonal.hpp>\nusing namespace eikonal;\n"
                f"void f([[maybe_unused]] Graph<double>* graph) {{ {call}; }}")
        done = subprocess.run(["g++", *FLAGS, *flags, "-fsyntax-only", "-x", "c++", "-"], text=True,
                              input=code, capture_output=True, check=False)
        if cause not in done.stderr or done.stderr.count("\n") > 40:
            sys.exit(f"Expected a short error about {cause}, and got:\n{done.stderr}")


check_layers()
check_alone()
check_refusals()
print(f"{len(HEADERS)} headers compile alone")
