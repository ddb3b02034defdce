"""Compiles the C++ in the manual, and checks its links.

A block with `main` is a program. The other blocks of a page are statements, which go on from one
another inside one function.
"""

import re
import sys
from pathlib import Path

from toolchain import FLAGS, ROOT, WORK, includes, run_all

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page: Path) -> list[str]:
    titles = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]


def check_links(page: Path) -> None:
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            sys.exit(f"{page}: broken link to {path}#{anchor}")


def check_code() -> int:
    heads = ["#include <eikonal/eikonal.hpp>", "#include <iostream>", "namespace ek = eikonal;"]
    bodies = []
    count = 0
    for number, page in enumerate(PAGES):
        text = page.read_text()
        statements = ""
        for block in re.finditer(r"```cpp\n(.*?)```", text, re.DOTALL):
            count += 1
            heads += includes(block[1])
            line = text.count("\n", 0, block.start()) + 2
            code = f'#line {line} "{page}"\n' + re.sub(r"(?m)^#include .*$", "", block[1])
            if "int main(" in code:
                bodies.append(f"namespace program_{count} {{\n{code}}}")
            else:
                statements += code
        bodies.append(f"void page_{number}() {{\n{statements}}}")
    unit = WORK / "manual.cpp"
    unit.write_text("\n".join(heads + bodies) + "\n")
    # Outside the global namespace, `main` would need a return statement.
    run_all([["g++", *FLAGS, "-Wno-unused", "-Wno-return-type", "-DEIKONAL_COMPILED",
              "-fsyntax-only", str(unit)]])
    return count


for each in PAGES:
    check_links(each)
print(f"{check_code()} code blocks compile, and the links of {len(PAGES)} pages resolve")
