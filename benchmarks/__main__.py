"""Run benchmarks and print their tables."""

import argparse
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

SUITES = (
    "growth",
    "barabasi",
    "scaling",
    "models",
    "partitions",
    "measures",
    "study",
    "peers",
    "backend",
    "rewiring",
    "nulls",
    "calibration",
    "entropy",
    "walk",
    "copying",
    "events",
    "inference",
    "coverage",
    "fitness",
)
RESULTS = Path(__file__).parents[1] / "docs" / "results"

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)} (default: all)")
parser.add_argument("--quick", action="store_true", help="small sizes; writes nothing to docs/")
parser.add_argument("--data", help="a folder of real networks; see docs/benchmarks.md")
options = parser.parse_args()
for name in set(options.suites) - set(SUITES):
    parser.error(f"no suite is called {name!r}")

if options.data:
    os.environ["NX_WDNET_DATA"] = options.data
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"


def run(name: str) -> None:
    suite = import_module(f"benchmarks.{name}")
    print(f"## {suite.__doc__}\n")
    figure = None if options.quick else RESULTS / f"{name}.png"
    text = suite.run(quick=options.quick, figure=figure)
    machine = import_module("benchmarks.timing").machine(*getattr(suite, "PEERS", ()))
    print(machine, end="\n\n")
    if not options.quick:
        (RESULTS / f"{name}.md").write_text(f"{text}\n\n{machine}\n", encoding="utf-8")


if len(options.suites) == 1:
    run(*options.suites)
else:  # each in a process of its own, as the heap that one leaves would slow the next
    flags = ["--quick"] if options.quick else []
    for name in options.suites or SUITES:
        subprocess.run([sys.executable, "-m", "benchmarks", name, *flags], check=True)
