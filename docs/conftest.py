import pytest
from astropy.utils import iers

# The examples use the tables that astropy ships, however old they have grown.
iers.conf.auto_download = False
iers.conf.auto_max_age = None


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """The examples write their files here."""
    monkeypatch.chdir(tmp_path)
