"""Runs clang-tidy on all code. Sources are joined, as each unit pays anew for Eigen."""

from pathlib import Path

from toolchain import FLAGS, ROOT, WORK, includes, run_all


def joined(name: str, sources: list[Path]) -> Path:
    """One unit of all the sources. Each program among them gets a namespace of its own."""
    programs = [source for source in sources if "int main(" in source.read_text()]
    lines = [f'#include "{source}"' for source in sources if source not in programs]
    for program in programs:
        lines += includes(program.read_text())
    for number, program in enumerate(programs):
        lines += [f"namespace program_{number} {{", f'#include "{program}"', "}"]
    unit = WORK / f"{name}.cpp"
    unit.write_text("\n".join(["// NOLINTBEGIN", *lines, "// NOLINTEND", ""]))
    return unit


def sources_in(folder: str) -> list[Path]:
    return sorted((ROOT / folder).rglob("*.cpp"))


# These two hold nothing but the implementations of Catch2 and stb.
FOREIGN = [ROOT / "tests/support/catch.cpp", ROOT / "examples/support/stb.cpp"]
OTHERS = [path for folder in ("examples", "tests/benchmarks", "tests/packaging")
          for path in sources_in(folder)]
UNITS = [joined("tests", [path for path in sources_in("tests") if path not in OTHERS + FOREIGN]),
         joined("programs", [path for path in OTHERS if path not in FOREIGN])]

run_all([["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit), "--", *FLAGS,
          f"-I{ROOT}/tests", f"-I{ROOT}/examples", "-isystem/usr/include/stb",
          '-DEIKONAL_TEST_DATA=""', '-DEIKONAL_PYTHON_PEERS=""', '-DEIKONAL_VERSION=""',
          '-DEIKONAL_PROGRAM=""'] for unit in UNITS])
print("clang-tidy found nothing")
