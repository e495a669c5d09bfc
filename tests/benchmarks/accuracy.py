"""Print each model's largest difference from its oracle in the test suite.

python tests/benchmarks/accuracy.py
"""

import sys
from pathlib import Path

import precessframes as pf

sys.path.insert(0, str(Path(__file__).parents[1]))
from helpers import turn
from test_models import ORACLES

if __name__ == "__main__":
    print(f"{'model':16}{'frame':6}{'µas':>10}{'tolerance':>11}")
    for name, kind, tolerance, oracle in ORACLES:
        time, expected = oracle()
        found = turn(getattr(pf.get_model(name), f"{kind}_matrix")(time), expected)
        print(f"{name:16}{kind:6}{found:10.4f}{tolerance:11}")
