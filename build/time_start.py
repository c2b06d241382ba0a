#!/usr/bin/env python3
"""Time commands from process start to their first verdict, in turns.

Each command must print CSV, whose second line is the first verdict:

    time_start.py 'out/verifier verify ... --format csv' 'savergen verify ...'
"""

import argparse
import shlex
import statistics
import subprocess
import time


def seconds_to_first_row(command: str) -> float:
    start = time.perf_counter()
    with subprocess.Popen(shlex.split(command), stdout=subprocess.PIPE) as run:
        assert run.stdout is not None
        run.stdout.readline()
        row = run.stdout.readline()
        elapsed = time.perf_counter() - start
        run.stdout.read()
    if run.returncode or not row:
        raise SystemExit(f"no verdict from: {command}")
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commands", nargs="+")
    parser.add_argument("--rounds", type=int, default=21)
    options = parser.parse_args()
    rounds = [[seconds_to_first_row(command) for command in options.commands]
              for _ in range(options.rounds)]
    for k, command in enumerate(options.commands):
        median = statistics.median(times[k] for times in rounds)
        ratio = statistics.median(times[-1] / times[k] for times in rounds)
        print(f"{1000 * median:5.0f} ms, {ratio:.2f} times sooner than the "
              f"last: {command}")


if __name__ == "__main__":
    main()
