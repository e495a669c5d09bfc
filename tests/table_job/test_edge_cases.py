"""Single cells and rows whose handling no broader test would notice."""

import io

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.table import MaskedColumn, Table
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

from helpers import assert_within, jd
from tables import column, table_of


def moving_star(**more):
    return Table({"ra": [50.0], "dec": [20.0], "pmra": [0.0], "pmdec": [3600.0]} | more)


def test_an_epoch_half_a_year_from_the_declared_one_contradicts_it():
    table = moving_star()
    table["ra"].meta = table["dec"].meta = {
        "CoosysSystem": "ICRS",
        "CoosysEpoch": "J2016",
    }
    with pytest.raises(ValueError, match="declares the epoch J2016"):
        pf.transform_table(table, "icrs", obstime="J2026", epoch="J2015.5")


def test_a_rate_in_an_hour_is_not_applied_as_a_stars():
    table = moving_star()
    table["pmra"].unit = table["pmdec"].unit = u.arcsec / u.h
    result = pf.transform_table(table, "mean", obstime="J2000")
    assert_within(result["dec_mean"], 20, 1e-5)


def test_a_motion_per_century():
    table = moving_star()
    units = dict.fromkeys(("pmra", "pmdec"), "arcsec/cy")
    result = pf.transform_table(
        table, "icrs", units=units, obstime="J2001", epoch="J2000"
    )
    assert_within(result["dec_icrs"], 20.01, 1e-8)


def test_a_star_with_no_epoch_stays_beside_one_that_moves():
    table = moving_star(ref_epoch=[2016.0])[[0, 0]]
    table["ref_epoch"][1] = np.nan
    result = pf.transform_table(table, "icrs", obstime="J2026")
    assert_within(result["dec_icrs"], [20.01, 20], 1e-8)


def test_a_masked_number_is_not_read_through_its_mask():
    table = Table(
        {"ra": MaskedColumn([50.0, 60.0], mask=[False, True]), "dec": [20.0, 20.0]}
    )
    result = pf.transform_table(table, "icrs")
    assert np.ma.filled(result["ra_icrs"], -1).tolist() == [50, -1]


@pytest.mark.parametrize("row", [",2,3", "1,,3", "1,2,"])
def test_a_state_with_any_part_missing_is_counted_as_empty(transform, row):
    _, out, err = transform(
        f"x,y,z\n{row}\n7000,0,0", "--from GCRF --to EME2000 --date J2000"
    )
    assert "1 of 2 rows have no position" in err
    assert np.isnan(column(out, "x_EME2000")[0]).tolist() == [True, False]


def test_each_row_keeps_its_own_site_when_one_is_empty():
    table = Table({"ra": [50.0, np.nan, 50.0], "dec": [20.0] * 3})
    sites = EarthLocation.from_geodetic([0, 10, 20], [50, 40, 30])
    result = pf.transform_table(
        table, "horizontal", obstime="2020-01-01", location=sites
    )
    frame = AltAz(obstime="2020-01-01", location=sites[::2])
    expected = SkyCoord(50, 20, unit="deg").transform_to(frame).alt.deg
    assert_within(result["alt_horizontal"][::2], expected, 1e-9)


def test_sexagesimal_text_at_the_full_circle_and_just_south():
    table = Table({"ra": [360 - 1e-10], "dec": [-0.25]})
    (row,) = pf.transform_table(table, "icrs", sexagesimal=True)
    assert (row["ra_icrs"], row["dec_icrs"]) == ("00:00:00.000000", "-00:15:00.00000")


def test_an_hour_angle_to_the_east_is_negative(transform):
    _, out, _ = transform("ra,dec\n130,20", "--to hadec --site 0 50 --date 2020-01-01")
    sidereal = np.degrees(erfa.gmst06(*jd(Time("2020-01-01")) * 2))
    assert_within(column(out, "ha_hadec"), sidereal - 130, 0.5)


@pytest.mark.parametrize(("year", "frame"), [(1983, "FK4"), (1984, "MeanOfDate")])
def test_a_bare_equinox_is_besselian_before_1984(transform, year, frame):
    assert f"1 in {frame}" in transform(f"ra,dec,equinox\n50,20,{year}", "--to icrs")[2]


def earth_fixed(table, **options):
    result = pf.transform_table(table, "ITRF", frame="GCRF", **options)
    return result["x_ITRF"][0], result["y_ITRF"][0]


def expected_at(text):
    date = Time(text)
    return erfa.c2t06a(*jd(date.tt), *jd(date.ut1), 0, 0)[:2, 0] * 7000


def test_elapsed_seconds_in_utc_include_leap_seconds():
    table = Table({"TIME": [86401.0 * 2], "x": [7000.0], "y": [0.0], "z": [0.0]})
    table.meta |= {"TIMESYS": "UTC", "MJDREF": 57753}
    assert_within(earth_fixed(table), expected_at("2017-01-02T00:00:01"), 0.001)


def test_a_time_of_day_that_lost_its_first_zero():
    table = Table(
        {"date": ["2020-01-01"], "time": [13000], "x": [7000.0], "y": [0.0], "z": [0.0]}
    )
    assert_within(earth_fixed(table), expected_at("2020-01-01T01:30"), 0.001)


def test_the_order_of_day_and_month_carries_over_to_later_chunks(transform):
    rows = ["13/02/2020,50,20"] + ["01/02/2020,50,20"] * 150_000
    _, out, _ = transform("\n".join(["date,ra,dec", *rows]), "--to mean")
    matrix = erfa.pmat06(*jd(Time("2020-02-01").tt))
    expected = np.degrees(erfa.c2s(matrix @ erfa.s2c(*np.radians([50, 20])))[0])
    assert_within(float(table_of(out)[-1]["ra_mean"]), expected, 1e-9)


def test_a_frame_that_is_only_named_takes_the_model_of_the_other():
    table = Table({"date": ["2024-08-01"], "x": [7000.0], "y": [0.0], "z": [0.0]})
    result = pf.transform_table(
        table, pf.EarthFixed(precession_model="IAU1976"), frame="TEME"
    )
    date = Time("2024-08-01")
    pole = (x.to_value(u.rad) for x in iers.earth_orientation_table.get().pm_xy(date))
    matrix = erfa.c2teqx(np.eye(3), erfa.gmst82(*jd(date.ut1)), erfa.pom00(*pole, 0))
    assert_within(list(result[0])[-3:], 7000 * matrix[:, 0], 1e-6)


def test_only_what_may_be_wrong_is_called_a_warning(transform):
    assert "warning" not in transform("ra,dec\n50,20\n", "--to galactic")[2]
    err = transform("ra,dec\n5,20\n", "--to galactic")[2]
    assert "note: read 1 row" in err
    assert "warning: all the right ascensions are bare numbers under 24" in err


@pytest.mark.parametrize(
    ("header", "options", "said", "unsaid"),
    [
        ("RAJ2000,DEJ2000,TimeTAI", "", "ICRS (named); as named, took ra", "declared"),
        ("ra_mean,dec_mean,date", "--from mean", "model is IAU2006 (assumed)", "ICRS"),
        ("ra_mean,dec_mean,date", "--from mean --model P03", "(given)", "model"),
    ],
)
def test_each_choice_is_reported_with_its_basis(
    transform, header, options, said, unsaid
):
    err = transform(f"{header}\n50,20,2024-01-01\n", f"--to JNow {options}")[2]
    assert (said in err, unsaid in err) == (True, False)


def test_an_fk4_place_with_no_epoch_was_observed_at_its_equinox():
    table = Table({"ra": [50.0] * 2, "dec": [20.0] * 2, "seen": [1900, np.nan]})
    found = pf.transform_table(table, "icrs", frame="B1950", columns={"epoch": "seen"})
    for row, epoch in zip(found, ("B1900", "B1950"), strict=True):
        star = SkyCoord(50, 20, unit="deg", frame="fk4", obstime=epoch)
        assert_within(row["dec_icrs"], star.icrs.dec.deg, 1e-10)


def test_a_number_is_a_besselian_epoch_in_fk4():
    table = moving_star(epoch=[1900.0], parallax=[100.0])
    found = pf.transform_table(table, "B1950", frame="B1950", obstime="B1900")
    assert_within(found["dec_B1950"], 20, 1e-9)


def test_dates_in_years_are_julian_epochs():
    table = Table({"ra": [50.0], "dec": [20.0], "date": [2026.0] * u.yr})
    vector = erfa.pmat06(*erfa.epj2jd(2026)) @ erfa.s2c(*np.radians([50, 20]))
    found = pf.transform_table(table, "mean")["ra_mean"]
    assert_within(found, np.degrees(erfa.c2s(vector)[0]), 1e-10)


def test_seconds_of_time_may_have_the_cosine_already():
    table = moving_star(ref_epoch=[2000.0])
    table["pmra"] = [0.1] * u.s / u.yr
    table.rename_column("pmra", "pmRAcosDec")
    found = pf.coord_from_table(table).pm_ra_cosdec
    assert_within(found.to_value(u.mas / u.yr), 1500, 1e-9)


def test_states_in_feet(transform):
    text = "x (feet),y (feet),z (feet)\n3e7,0,0\n"
    _, out, _ = transform(text, "--from ITRF --to altaz --site 0 0 --date 2024-01-01")
    assert_within(column(out, "distance_altaz"), 3e7 - 6378137 / 0.3048, 1e-3)


def test_a_rising_satellite_has_a_positive_range_rate(transform):
    text = "x,y,z,vx,vy,vz\n7000,0,0,2,3,0\n"
    _, out, _ = transform(text, "--from ITRF --to altaz --site 0 0 --date 2024-01-01")
    assert_within(column(out, "radial_velocity_altaz"), 2, 1e-9)


def test_an_integer_beyond_64_bits_stays_text():
    text = f"id,ra,dec\n{2**63},50,20\n"
    assert pf.read_table(io.StringIO(text), infer_types=True)["id"][0] == str(2**63)
