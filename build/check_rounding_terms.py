#!/usr/bin/env python3
"""Require a test to fail without each rounding term.

A comment `/* term: NAME */` marks each term in the source, and NAME's row in
rounding/*.toml lists its tests. A copy of the source gets a switch around
every term, and is built once. Each term is then turned off in a process of
its own. See docs/soundness.md, "How this is tested".
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TABLES = ROOT / "build/rounding"
PROJECT = "tests/SaverGen.Tests"
OUTPUTS = {"bin", "obj", "out"}
VARIABLE = "SAVERGEN_TERM_OFF"
SWITCH = f"""internal static class RoundingSwitch
{{
    public static readonly int Off = int.Parse(
        Environment.GetEnvironmentVariable("{VARIABLE}") ?? "-1");
}}
"""
MARKER = re.compile(r"/\* term: (\S+) \*/\s*")
# A number's exponent may have a sign.
NAME_OR_NUMBER = re.compile(r"\d[\d.]*[eE][-+]\d+|[\w.]+")
CONSTANT = re.compile(
    r"((?:public|internal|protected|private) )?const double (\w+) =([^;]*);")


@dataclass(frozen=True)
class Term:
    number: int
    table: str
    name: str
    tests: list[str]
    without: str = "0"


def read_terms() -> dict[str, Term]:
    terms: dict[str, Term] = {}
    for table in sorted(TABLES.glob("*.toml")):
        for name, row in tomllib.loads(table.read_text("utf-8")).items():
            if name in terms:
                sys.exit(f"{table.name}: {name} is already a row of "
                         f"{terms[name].table}.toml.")
            if not row.get("tests") or set(row) - {"tests", "without"}:
                sys.exit(f"{table.name}: {name} must have `tests`, and "
                         "nothing else but `without`.")
            terms[name] = Term(len(terms), table.stem, name, **row)
    return terms


def read_source() -> dict[Path, bytes]:
    files = {}
    for folder, folders, names in os.walk(ROOT):
        folders[:] = [f for f in folders if f not in OUTPUTS and f[0] != "."]
        for path in (Path(folder, name) for name in names if name != ".git"):
            files[path.relative_to(ROOT)] = path.read_bytes()
    return files


def end_of_term(text: str, at: int) -> int:
    """A term is names, numbers, dots and brackets with no space between."""
    depth = 0
    while at < len(text):
        if word := NAME_OR_NUMBER.match(text, at):
            at = word.end()
        elif depth or text[at] in "([":
            depth += (text[at] in "([") - (text[at] in ")]")
            at += 1
        else:
            break
    return at


def with_switches(path: Path, text: str, terms: dict[str, Term]) -> str:
    """One term may lie inside another, so the last is switched first."""
    for marker in reversed(list(MARKER.finditer(text))):
        name, start = marker[1], marker.end()
        end = end_of_term(text, start)
        line = text.count("\n", 0, start) + 1
        if name not in terms:
            sys.exit(f"{path}:{line}: {name} has no row in build/rounding.")
        if end == start:
            sys.exit(f"{path}:{line}: put {name}'s term in parentheses.")
        term = terms[name]
        off = f"RoundingSwitch.Off == {term.number} ? {term.without}"
        text = f"{text[:start]}({off} : {text[start:end]}){text[end:]}"
    return text


def release_constants(texts: dict[Path, str]) -> None:
    """Stop whatever depends on a switch from being a constant."""
    names = {"RoundingSwitch"}

    def release(constant: re.Match[str]) -> str:
        access, name, value = constant.groups()
        if names.isdisjoint(re.findall(r"\w+", value)):
            return constant[0]
        names.add(name)
        if access:
            return f"{access}static double {name} =>{value};"
        return f"double {name} ={value};"

    count = 0
    while count < len(names):
        count = len(names)
        for path, text in texts.items():
            texts[path] = CONSTANT.sub(release, text)


def switched_source(terms: dict[str, Term]) -> dict[Path, bytes]:
    files = read_source()
    texts = {path: data.decode() for path, data in files.items()
             if path.suffix == ".cs"}
    marked = {name for text in texts.values() for name in MARKER.findall(text)}
    texts = {path: with_switches(path, text, terms)
             for path, text in texts.items()}
    if unmarked := sorted(terms.keys() - marked):
        sys.exit(f"No marker names these rows: {', '.join(unmarked)}.")
    release_constants(texts)
    texts[Path("runtime/SaverGen.Models/RoundingSwitch.cs")] = SWITCH
    texts[Path(PROJECT, "Runner.cs")] = texts[Path("build/rounding/Runner.cs")]
    return files | {path: text.encode() for path, text in texts.items()}


def build(files: dict[Path, bytes], copy: Path) -> None:
    """Unchanged files keep their times, so a kept copy rebuilds quickly."""
    marker = copy / "runtime/SaverGen.Models/RoundingSwitch.cs"
    if copy.exists() and any(copy.iterdir()) and not marker.exists():
        sys.exit(f"{copy} is neither empty nor an earlier copy.")
    for old in copy.rglob("*.cs"):
        path = old.relative_to(copy)
        if path not in files and OUTPUTS.isdisjoint(path.parts):
            old.unlink()
    for path, data in files.items():
        target = copy / path
        if not target.exists() or target.read_bytes() != data:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(data)
    command = ["dotnet", "build", PROJECT, "-p:GenerateProgramFile=false"]
    if subprocess.run([*command, "-v:quiet"], cwd=copy).returncode:
        sys.exit("The copy with the switches does not build.")


def failures(copy: Path, off: int, tests: list[str]) -> list[str]:
    """The first failing case of each test that has one, as TEST#CASE."""
    program = copy / PROJECT / "bin/Debug/net10.0/SaverGen.Tests.dll"
    return subprocess.run(
        ["dotnet", str(program), *tests],
        env=os.environ | {VARIABLE: str(off)},
        stdout=subprocess.PIPE, text=True, check=True).stdout.split()


def check(copy: Path, terms: list[Term]) -> bool:
    passed = True
    caught: set[str] = set()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = pool.map(lambda t: failures(copy, t.number, t.tests), terms)
        for term, cases in zip(terms, runs):
            caught.update(cases)
            for test in term.tests:
                noticed = any(case.startswith(f"{test}#") for case in cases)
                passed &= noticed
                outcome = "fails" if noticed else "NOTICES NOTHING"
                print(f"Without {term.name}, {test} {outcome}.", flush=True)
    for case in failures(copy, -1, sorted(caught)):
        passed = False
        print(f"{case} FAILS WITH EVERY TERM IN PLACE.")
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="run only the terms whose TABLE/ROW holds this")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="keep the copy here, outside the repository")
    parser.add_argument("--find", action="store_true",
                        help="only check that the markers and rows agree")
    options = parser.parse_args()
    terms = read_terms()
    rows = {f"{term.table}/{term.name}": term for term in terms.values()}
    for name in options.names:
        if not any(name in row for row in rows):
            parser.error(f"no term's name holds '{name}'")
    chosen = [term for row, term in rows.items()
              if any(name in row for name in options.names or [""])]
    files = switched_source(terms)
    if not options.find:
        with tempfile.TemporaryDirectory() as scratch:
            copy = (options.keep or Path(scratch)).resolve()
            build(files, copy)
            sys.exit(0 if check(copy, chosen) else 1)


if __name__ == "__main__":
    main()
