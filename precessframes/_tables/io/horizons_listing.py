"""What every table of JPL Horizons has: a header of facts, and rows between marks."""

import astropy.units as u
from astropy.coordinates import EarthLocation

from ..._input.columns import shown
from ..._input.files import FileError
from .options import Input


class Listing:
    """The lines of one of Horizons' tables."""

    def __init__(self, content: Input) -> None:
        self.lines = lines = content.lines()
        marks = [i for i, x in enumerate(lines) if x.startswith(("$$SOE", "$$EOE"))]
        if [lines[i][:5] for i in marks] != ["$$SOE", "$$EOE"]:
            if marks[2:]:
                raise FileError(
                    "a second table starts here; give one to a file", marks[2] + 1
                )
            raise FileError("it is cut off, as it lacks $$SOE or $$EOE", len(lines))
        self.start, self.end = marks
        self.rows = [i for i in range(self.start + 1, self.end) if lines[i].strip()]
        self.numbers: dict[str, int] = {}
        self._facts: dict[str, str] = {}
        for i, line in enumerate(lines[: self.start]):
            key, colon, value = line.partition(":")
            if colon:
                key = " ".join(key.split()).lower()
                self._facts[key], self.numbers[key] = (
                    value.partition("{")[0].strip(),
                    i + 1,
                )

    def __getitem__(self, key: str) -> str:
        return self._facts.get(key, "")

    def site(self) -> EarthLocation | None:
        """Return the observer's site on the Earth, or None for a body's centre."""
        if self["center-site name"].upper() in ("GEOCENTRIC", "BODY CENTER", ""):
            return None
        try:
            lon, lat, height = map(float, self["center geodetic"].split(","))
            return EarthLocation.from_geodetic(lon, lat, height * u.km)
        except ValueError:
            cause = f"its site, {shown(self['center geodetic'])}, cannot be read"
            raise FileError(cause, self.numbers.get("center geodetic")) from None

    @property
    def centre(self) -> str:
        return self["center body name"].partition("(")[0].strip()
