"""Checks the links of the manual, and compiles its C++.

  check_docs.py            checks the links, and that all code compiles
  check_docs.py LIBRARY    links each program with the compiled library, and checks that it prints
                           the next block of text

A block with `main` is a program. The later blocks of its page go on where its `main` ends.
"""

import re
import subprocess
import sys
from pathlib import Path

from toolchain import FLAGS, ROOT, WORK, includes, run_all

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMPILE = ["g++", *FLAGS, "-Wno-unused", "-DEIKONAL_COMPILED"]


def anchors(page: Path) -> list[str]:
    titles = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]


def check_links(page: Path) -> None:
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
    for path, anchor in links + re.findall(r'<img src="([^"]*)()"', prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            sys.exit(f"{page}: broken link to {path}#{anchor}")


def code_blocks(page: Path) -> list[str]:
    """Each starts with its place in the page, for the compiler's messages."""
    text = page.read_text()
    starts = [(text.count("\n", 0, block.start()) + 2, block[1])
              for block in re.finditer(r"```cpp\n(.*?)```", text, re.DOTALL)]
    return [f'#line {line} "{page}"\n{code}' for line, code in starts]


def check_code() -> None:
    heads = []
    bodies: list[str] = []
    for page in filter(code_blocks, PAGES):
        program, *rest = code_blocks(page)
        if "int main(" not in program:
            sys.exit(f"{page}: its first block of C++ must be a whole program")
        code = program[:program.rindex("}")] + "".join(rest) + "return 0;\n}"
        heads += includes(code)
        code = re.sub(r"(?m)^#include .*$", "", code)
        bodies.append(f"namespace page_{len(bodies)} {{\n{code}\n}}")
    unit = WORK / "manual.cpp"
    unit.write_text("\n".join(heads + bodies) + "\n")
    run_all([[*COMPILE, "-fsyntax-only", str(unit)]])
    print(f"The code of {len(bodies)} pages compiles, and the links of {len(PAGES)} resolve")


def check_output(library: Path) -> None:
    expected = {}
    for page in PAGES:
        if shown := re.search(r"int main\(.*?```text\n(.*?)```", page.read_text(), re.DOTALL):
            (WORK / f"{page.stem}.cpp").write_text(code_blocks(page)[0])
            expected[page.stem] = shown[1]
    run_all([[*COMPILE, f"{name}.cpp", str(library), "-o", name] for name in expected])
    for name, text in expected.items():
        if (printed := subprocess.check_output([WORK / name], text=True, cwd=WORK)) != text:
            sys.exit(f"The program of {name}.md prints\n{printed}but the page says\n{text}")
    print(f"{len(expected)} programs print what the manual says")


if len(sys.argv) > 1:
    check_output(Path(sys.argv[1]).resolve())
else:
    for each in PAGES:
        check_links(each)
    check_code()
