"""The ecliptic of pulsar timing files."""

import erfa
import numpy as np
import pytest

import precessframes as pf


def test_it_is_the_icrs_turned_by_the_obliquity(run, tmp_path):
    vector = erfa.rx(-84381.406 * erfa.DAS2R, np.eye(3)) @ erfa.s2c(
        *np.radians([50, -67])
    )
    expected = np.degrees(erfa.c2s(vector))
    lines = run("transform 50 -67 --from PulsarEcliptic --to ICRS")[1].splitlines()
    assert [float(x.split()[-2]) for x in lines[1:]] == pytest.approx(
        expected, abs=2e-9
    )

    source = tmp_path / "in.csv"
    source.write_text("ra,dec\n{},{}\n".format(*expected))
    for name in ("out.csv", "out.fits"):
        run(f'transform "{source}" --to PulsarEcliptic --output "{tmp_path / name}"')
        place = pf.coord_from_table(
            pf.read_table(tmp_path / name), frame="PulsarEcliptic"
        )
        assert [place.lon.deg[0], place.lat.deg[0]] == pytest.approx(
            [50, -67], abs=1e-9
        )
        assert place.obliquity.to_value("arcsec") == 84381.406
