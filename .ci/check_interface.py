"""Checks that each public name and flag is in the manual and in a test."""

import re
import sys

from toolchain import ROOT, public_names


def require(names: set[str], *paths: str) -> None:
    text = "".join((ROOT / path).read_text() for path in paths)
    missing = sorted(name for name in names if not re.search(rf"(?<![\w-]){name}\b", text))
    if missing:
        sys.exit(f"{paths[0]} does not mention {', '.join(missing)}")


def sources_in(folder: str) -> list[str]:
    """In reverse order, so that a missing name is blamed on the newest release."""
    return sorted((f"{folder}/{path.name}" for path in (ROOT / folder).glob("*.cpp")), reverse=True)


PUBLIC = {name for header in (ROOT / "include").rglob("*.hpp") for name in public_names(header)}
FLAGS = set(re.findall(r'[",](--[a-z-]+)(?=[",])', (ROOT / "examples/cli/main.cpp").read_text()))

require(PUBLIC, "docs/reference.md")
require(PUBLIC, *sources_in("tests/interface"), "tests/mpi/distributed_test.cpp")
require(FLAGS, "docs/command.md")
require(FLAGS, *sources_in("tests/cli"))
print(f"{len(PUBLIC)} public names and {len(FLAGS)} flags are documented and tested")
