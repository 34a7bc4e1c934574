"""Runs the parts of the benchmark. Each is a program that prints Markdown, and fails on a wrong answer."""

import argparse
import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

BENCH = Path(__file__).resolve().parent
PAGE = BENCH.parent / "docs" / "performance.md"

PARTS = {
    "pyslise": "eigenvalues.py",
    "singular": "singular.py",
    "scaling": "scaling",
    "channels": "channels.py",
    "sweep": "sweep.py",
    "kernel": "kernel",
    "bvp": "cash_mazzia.py",
    "gsl": "splines",
    "scipy": "splines.py",
    "python": "python_calls.py",
}
"""A part's name, and its script here or its program in the build folder."""


def output_of(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def describe_machine(build: Path) -> str:
    cpu = Path("/proc/cpuinfo")
    text = cpu.read_text() if cpu.exists() else ""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
    name = facts.get("model name", platform.machine())
    if "cpu family" in facts:
        name += f" (family {facts['cpu family']}, model {facts['model']})"
    compiler = re.findall(r"CMAKE_C_COMPILER:\w+=(.*)", (build / "CMakeCache.txt").read_text())[0]
    openblas, gsl = output_of("pkg-config", "--modversion", "openblas", "gsl").split()
    return (
        f"- {name}, {os.cpu_count()} cores; {platform.system()}\n"
        f"- {output_of(compiler, '--version').splitlines()[0]}, OpenBLAS {openblas}, "
        f"Python {platform.python_version()}\n"
        f"- pyslise {version('pyslise')}, SciPy {version('scipy')}, GSL {gsl}"
    )


def run_part(build: Path, name: str) -> tuple[str, bool]:
    """The part's Markdown, and whether Knotwave's answers were all right."""
    program = PARTS[name]
    command = (
        [sys.executable, BENCH / program, build] if program.endswith(".py") else [build / "bench" / program]
    )
    done = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True, check=False)
    return done.stdout.strip(), done.returncode == 0


def write_section(name: str, text: str) -> None:
    before, start, rest = PAGE.read_text().partition(f"<!-- bench/run {name} -->\n")
    _, end, after = rest.partition("<!-- end -->")
    if not start or not end:
        sys.exit(f"{PAGE} has no place for the part '{name}'")
    PAGE.write_text(f"{before}{start}\n{text}\n\n{end}{after}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", usage="%(prog)s [--update] [PART ...]")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--update", action="store_true", help="write the tables into docs/performance.md")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {', '.join(unknown)}; there are {', '.join(PARTS)}")
    failed = []
    for name in ["machine", *(arguments.parts or PARTS)]:
        text, right = (
            (describe_machine(arguments.build), True)
            if name == "machine"
            else run_part(arguments.build, name)
        )
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.update and text:
            write_section(name, text)
        if not right:
            failed.append(name)
    if failed:
        sys.exit(f"bench/run: wrong or missing answers in {', '.join(failed)}")


if __name__ == "__main__":
    main()
