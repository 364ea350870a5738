"""Runs the benchmarks and rewrites their tables in docs/benchmarks.md. Name sections to run only those."""

import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import psutil

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
#: On the page, a table stands between a comment naming the function that makes it and an end mark.
SECTION = re.compile(r"<!-- (\w+\.\w+) -->\n.*?<!-- end -->", re.DOTALL)
PACKAGES = ["relflow-reliability", "numpy", "scipy", "openturns", "pystra"]


def machine() -> str:
    cpus = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else None
    processor = named[1] if named else platform.processor() or platform.machine()
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{os.cpu_count()} cores ({processor}), {memory:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}; {', '.join(f'{name} {version(name)}' for name in PACKAGES)}."
    )


def main(wanted: list[str]) -> None:
    names = SECTION.findall(PAGE.read_text("utf-8"))
    chosen = [name for name in names if not wanted or name in wanted or name.split(".")[0] in wanted]
    if not chosen:
        sys.exit(f"Choose from: {', '.join(names)}")
    for name in chosen:
        module, function = name.split(".")
        # A child inherits its parent's peak memory, so each section starts from a process of its own.
        command = [sys.executable, "-X", "utf8", "-c", f"import {module}; print({module}.{function}())"]
        text = subprocess.check_output(command, cwd=Path(__file__).parent, encoding="utf-8").strip()
        print(f"{name}\n{text}\n", flush=True)
        # Each table is saved as it comes, so that an interrupted run keeps the earlier ones.
        page = PAGE.read_text("utf-8")
        old = next(match[0] for match in SECTION.finditer(page) if match[1] == name)
        PAGE.write_text(page.replace(old, f"<!-- {name} -->\n\n{text}\n\n<!-- end -->"), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
