"""A transform mapped over a local cluster, as the manual shows it."""

import doctest

import pytest

from helpers import TESTS, run_python

CHECK = """
from astropy.coordinates import ITRS
pf.register_model(mine)
with iers.earth_orientation_table.set(table):
    print(abs(positions - to_earth_fixed(orbit)).max() * 1000)
    expected = orbit.transform_to(ITRS()).cartesian.xyz.value
    print(abs(positions - expected).max() * 1000)
    found = pd.read_parquet("fixed")[["x_ITRF", "y_ITRF", "z_ITRF"]].to_numpy().T
    print(abs(found - expected).max() * 1000)
print(abs(positions - to_earth_fixed(orbit)).max() * 1000)
"""


def test_workers_follow_the_table_and_the_model(tmp_path, monkeypatch):
    for name in ("distributed", "dask.dataframe"):
        pytest.importorskip(name)
    monkeypatch.chdir(tmp_path)
    page = (TESTS.parent / "docs" / "workers.rst").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_examples(page)
    code = "".join([*(example.source for example in examples), CHECK])
    metres = map(float, run_python(code).split()[-4:])
    here, by_astropy, of_partitions, by_the_default_table = metres
    assert of_partitions < 1e-4
    assert here < 1e-6
    # The model's own precession is 0.1 mas from astropy's.
    assert 0.001 < by_astropy < 0.1
    assert by_the_default_table > 500
