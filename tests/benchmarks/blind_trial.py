"""Measure how often identify finds a hidden cause, and how often it invents one."""

import argparse
import sys
from pathlib import Path

from astropy.utils import iers

sys.path.insert(0, str(Path(__file__).parents[1]))
from blind_trials import finds_nothing_after_a_rotation, finds_the_cause


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--rotated", type=int, default=100)
    args = parser.parse_args()
    iers.conf.auto_download, iers.conf.auto_max_age = False, None
    for trial, count in (
        (finds_the_cause, args.cases),
        (finds_nothing_after_a_rotation, args.rotated),
    ):
        seeds = range(args.first, args.first + count)
        failed = [seed for seed in seeds if not trial(seed)]
        print(f"{trial.__name__}: {count - len(failed)} of {count}; failed: {failed}")


if __name__ == "__main__":
    main()
