"""Speed beside another copy of the package, such as the last release.

    git worktree add ../released <commit>
    python tests/benchmarks/against_release.py ../released

Each copy runs in a process of its own, without AVX-512. The two take turns on the same
work, and the ratio is the other's best time over this one's.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import run
from astropy.utils import iers
from race import timed

# Whole processes cannot take turns here; give run.py --only files a PYTHONPATH instead.
LEFT_OUT = ("files", "ephemerides", "differences", "in_python")
RACES = [
    race for name, job in run.JOBS.items() if name not in LEFT_OUT for race in job()
]
# Whether glibc hands memory back between repeats is chance, and can cost a third.
STEADY_HEAP = {
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}


def serve():
    """Time our side of a race, for each line that names one and a seed."""
    iers.conf.auto_download = False
    for line in sys.stdin:
        index, seed = map(int, line.split())
        run.RANDOM = np.random.default_rng(seed)
        print(timed(RACES[index].ours, RACES[index].make())[0], flush=True)


def start(folder):
    return subprocess.Popen(
        [sys.executable, __file__, "--serve"],
        env=os.environ
        | run.without_avx512()
        | STEADY_HEAP
        | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(worker, index, seed):
    print(index, seed, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="that holds the other package")
    parser.add_argument("--repeats", type=int, default=20)
    parser.add_argument("--only", default="", help="a pattern in the name of the work")
    args = parser.parse_args()
    # Some work is raced against several peers.
    chosen = {
        race.label: i
        for i, race in enumerate(RACES)
        if re.search(args.only, race.label)
    }
    print(f"{'work':62} {'other ms':>10} {'this ms':>10}  ratio")
    with (
        start(args.folder.resolve()) as other,
        start(Path(__file__).parents[2]) as this,
    ):
        for label, index in chosen.items():
            seeds = range(max(2, round(args.repeats * RACES[index].repeats)))
            times = [[ask(x, index, seed) for x in (other, this)] for seed in seeds]
            before, now = 1e3 * np.min(times, axis=0)
            print(
                f"{label:62} {before:10.3f} {now:10.3f} {before / now:5.2f}x",
                flush=True,
            )


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
