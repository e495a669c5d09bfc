"""SExtractor's catalogues with a header of numbered comments, by astropy's reader."""

from astropy.io import ascii

from ..source import Source, source_of
from ..systems import COOSYS
from .options import Input, Options, reporting_faults, require_one_table


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    with reporting_faults("a SExtractor catalogue"):
        table = ascii.read(content.lines(), format="sextractor", guess=False)
    for name, column in table.columns.items():
        if name.startswith(("ALPHA", "DELTA")) and name.endswith("_B1950"):
            column.meta[COOSYS["system"]] = "FK4"
    return source_of(table)
