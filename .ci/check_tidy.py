"""Runs clang-tidy on all code. Sources are joined, as each unit pays anew for Eigen."""

from pathlib import Path

from toolchain import FLAGS, ROOT, WORK, includes, run_all


def joined(name: str, sources: list[Path]) -> Path:
    """One unit of all the sources, in which each program's own names are kept apart."""
    lines = []
    for number, source in enumerate(sources):
        own = [f'#include "{source}"']
        if source.parent.name == "examples":
            own = [*includes(source.read_text()), f"namespace program_{number} {{", *own, "}"]
        lines += [f"#define main main_{number}", *own, "#undef main",
                  "#undef EIKONAL_INSTANTIATE"]
    unit = WORK / f"{name}.cpp"
    unit.write_text("\n".join(["// NOLINTBEGIN", *lines, "// NOLINTEND", ""]))
    return unit


def sources_in(folder: str) -> list[Path]:
    return sorted((ROOT / folder).rglob("*.cpp"))


# These two hold nothing but the implementations of Catch2 and stb.
FOREIGN = [ROOT / "tests/support/catch.cpp", ROOT / "examples/support/stb.cpp"]
# Debian 12's CGAL has errors in templates that it never uses, so there clang must not parse those.
CGAL_PEER = ROOT / "tests/benchmarks/cgal_peer.cpp"
OTHERS = [path for folder in ("examples", "tests/benchmarks", "tests/packaging")
          for path in sources_in(folder)]
UNITS = [joined("tests", [path for path in sources_in("tests") if path not in OTHERS + FOREIGN]),
         joined("programs", [path for path in OTHERS if path not in [*FOREIGN, CGAL_PEER]])]

COMPILED = joined("compiled", sources_in("cmake/compiled"))
LIBRARY = joined("library", sorted((ROOT / "include/eikonal").glob("*.hpp")))

# This check searches the whole unit for each parameter, which would take as long as most others
# together. It runs on the library alone.
SLOW = "performance-unnecessary-value-param"


def tidy(unit: Path, checks: str, *flags: str) -> list[str]:
    return ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy",
            f"--checks={checks}", str(unit), "--", *FLAGS, f"-I{ROOT}/tests", f"-I{ROOT}/examples",
            "-isystem/usr/include/stb", "-ferror-limit=0", '-DEIKONAL_TEST_DATA=""',
            '-DEIKONAL_PYTHON_PEERS=""', '-DEIKONAL_VERSION=""', '-DEIKONAL_PROGRAM=""',
            "-isystem/usr/include/gdal", '-DEIKONAL_GDAL_LIBRARIES=""', '-DEIKONAL_FORMAT_1=""',
            '-DEIKONAL_FORMAT_2=""', *flags]


# Each definition of the library is checked once, where it is compiled for both precisions.
run_all([*(tidy(unit, f"-{SLOW}", "-DEIKONAL_COMPILED") for unit in [*UNITS, COMPILED]),
         tidy(LIBRARY, f"-*,{SLOW}"),
         tidy(CGAL_PEER, f"-{SLOW}", "-fdelayed-template-parsing",
              "-Wno-delayed-template-parsing-in-cxx20")])
print("clang-tidy found nothing")
