"""IPAC tables, by astropy's reader."""

from astropy.io import ascii

from ..._input.files import FileError
from ..equinoxes import equinox_name
from ..names import read_name
from ..source import Source, source_of
from ..systems import COOSYS, described
from .options import Input, Options, reporting_faults, require_one_table

# IRSA's keywords for the frame of ra and dec, as in \EQUINOX = 'J2000'.
_FRAME_KEYWORDS = ("RADESYS", "RADECSYS", "COORDSYS", "COORD_SYS", "CSYS", "EQUINOX")


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    with reporting_faults("an IPAC table"):
        lines = content.lines()
        _require_cells_in_their_columns(lines)
        table = ascii.read(lines, format="ipac", guess=False)
    keywords = {
        k.upper(): str(x["value"]) for k, x in table.meta.get("keywords", {}).items()
    }
    said = _frame(keywords)
    for name, column in table.columns.items():
        found = read_name(name)
        if found and found.quantity in ("ra", "dec") and not found.label:
            column.meta.update(said)
    return source_of(table)


def _frame(keywords: dict[str, str]) -> dict[str, str]:
    words = [keywords[key].strip() for key in _FRAME_KEYWORDS if key in keywords]
    said = described(
        " ".join(equinox_name(x) or x.upper() for x in words if x not in ("FK4", "FK5"))
    )
    if systems := {"FK4", "FK5"}.intersection(words):
        said["system"] = systems.pop()
    # This has the values that it has in FITS, so an unknown one is refused.
    if system := keywords.get("RADESYS", keywords.get("RADECSYS", "")).strip():
        said["system"] = system
    # With no equinox, the keyword EPOCH may be that, as in FITS, or an epoch.
    epoch = keywords.get("EPOCH")
    if epoch and said:
        said["epoch"] = epoch
    elif epoch and (equinox_name(epoch) or "").startswith("B"):
        said = described(str(equinox_name(epoch)))
    return {COOSYS[key]: value for key, value in said.items()}


def _require_cells_in_their_columns(lines: list[str]) -> None:
    """astropy drops a character that stands under a bar, though it be a sign."""
    header = next(x for x in lines if x.startswith("|"))
    bars = [i for i, x in enumerate(header) if x == "|"]
    for number, line in enumerate(lines, start=1):
        is_row = not line.startswith(("\\", "|"))
        if is_row and (
            line[bars[-1] :].strip() or any(line[i : i + 1].strip() for i in bars)
        ):
            raise FileError(
                "a cell stands under a bar of the header, or beyond the last", number
            )
