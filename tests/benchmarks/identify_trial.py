"""Measure how often identify names a real program's frame and its user's mistakes."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from astropy.utils import iers

sys.path.insert(0, str(Path(__file__).parents[1]))
from real_programs import is_firm_after_a_rotation, judged


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--rotated", type=int, default=200)
    args = parser.parse_args()
    iers.conf.auto_download, iers.conf.auto_max_age = False, None
    counts, wrong = {}, []
    for seed in range(args.first, args.first + args.cases):
        program, is_right, is_firm = judged(seed)
        wrong += [] if is_right else [seed]
        for name in (program, "all"):
            counts.setdefault(name, Counter()).update(
                cases=1,
                right=int(is_right),
                firm=int(is_firm),
                firm_and_wrong=int(is_firm and not is_right),
            )
    for name, count in counts.items():
        print(name, dict(count))
    print("wrong:", wrong)
    seeds = range(args.first, args.first + args.rotated)
    print("firm after a rotation:", list(filter(is_firm_after_a_rotation, seeds)))


if __name__ == "__main__":
    main()
