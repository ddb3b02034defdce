"""What the checks share: where things are, compiler flags, and running commands in parallel."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "checks"
WORK.mkdir(parents=True, exist_ok=True)

WARNINGS = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wpedantic", "-Werror"]
MPI_FOLDERS = subprocess.check_output(["mpicxx", "--showme:incdirs"], text=True).split()
SYSTEM_FOLDERS = ["/usr/include/eigen3", "/usr/include/trilinos", *MPI_FOLDERS]
FLAGS = ["-std=c++20", "-fopenmp", "-DOMPI_SKIP_MPICXX", f"-I{ROOT}/include", *WARNINGS,
         *(f"-isystem{folder}" for folder in SYSTEM_FOLDERS)]


def run_all(commands: list[list[str]]) -> None:
    """Runs the commands on all cores, and exits with their output if any fails."""

    def run(command: list[str]) -> str:
        done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=WORK)
        return f"{' '.join(command)}\n{done.stdout}{done.stderr}" if done.returncode else ""

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = [failure for failure in pool.map(run, commands) if failure]
    if failures:
        sys.exit("\n".join(failures))


def includes(text: str) -> list[str]:
    """The `#include` lines of a source text."""
    return re.findall(r"^#include .*$", text, re.MULTILINE)


def public_names(header: Path) -> set[str]:
    """What a header declares outside the namespace `detail`."""
    detail = r"(?ms)^namespace ((?:eikonal::)?detail(?:::\w+)?) \{$.*?^\}  // namespace \1$"
    # What clang-format leaves at the start of a line: a type, a concept, an alias or a function.
    declaration = (r"(?m)^(?:(?:struct|class|enum class|concept|using) (\w+)"
                   r"|(?!template|namespace)\w[^(\n]*[ &>](\w+)\()")
    return {kind or function
            for kind, function in re.findall(declaration, re.sub(detail, "", header.read_text()))}
