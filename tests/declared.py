"""Small VOTables and FITS tables that declare things, and a star that moves fast."""

import erfa
import numpy as np
from astropy.io import fits
from astropy.table import Table

BARNARD = {
    "ref_epoch": 2016.0,
    "ra": 269.44850252543836,
    "dec": 4.739420051112412,
    "parallax": 546.9759,
    "pmra": -801.551,
    "pmdec": 10362.394,
    "radial_velocity": -110.47,
}
BARNARD_CSV = f"{','.join(BARNARD)}\n{','.join(map(repr, BARNARD.values()))}\n"
MAS = erfa.DAS2R / 1000


def barnard_at(year):
    """Return ERFA's ra, dec, their rates, the parallax and the radial velocity."""
    _, ra, dec, parallax, pmra, pmdec, rv = BARNARD.values()
    ra, dec = np.radians([ra, dec])
    rates = pmra * MAS / np.cos(dec), pmdec * MAS
    dates = (*erfa.epj2jd(2016.0), *erfa.epj2jd(year))
    return erfa.pmsafe(ra, dec, *rates, parallax / 1000, rv, *dates)


def votable_text(fields, *rows, head="", version="1.4"):
    """``fields`` maps each name to its further attributes."""
    double = 'datatype="double"'
    elements = "".join(
        f'<FIELD name="{name}" {double * ("datatype" not in more)} {more}/>'
        for name, more in fields.items()
    )
    cells = "".join(f"<TR>{''.join(f'<TD>{x}</TD>' for x in row)}</TR>" for row in rows)
    return (
        f'<?xml version="1.0"?><VOTABLE version="{version}" '
        f'xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE>{head}<TABLE>{elements}'
        f"<DATA><TABLEDATA>{cells}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )


def write_fits(columns, keywords, primary=(), path="in"):
    hdu = fits.table_to_hdu(
        Table({name: np.atleast_1d(x) for name, x in columns.items()})
    )
    hdu.header.update(keywords)
    first = fits.PrimaryHDU()
    first.header.update(primary)
    fits.HDUList([first, hdu]).writeto(path, overwrite=True)
