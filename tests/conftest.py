import os
import shlex
from pathlib import Path

import pytest
from astropy.utils import iers

os.environ.setdefault("MPLBACKEND", "Agg")
# Use the tables that astropy ships, however old they have grown.
iers.conf.auto_download = False
iers.conf.auto_max_age = None


@pytest.fixture
def no_iers_tables(monkeypatch):
    """Make every use of an Earth-orientation table, or of the network, fail."""

    def refuse(*args, **kwargs):
        raise AssertionError("the IERS tables were touched")

    monkeypatch.setattr(iers.earth_orientation_table, "get", refuse)
    monkeypatch.setattr(iers.iers, "download_file", refuse)
    for table in (iers.IERS, iers.IERS_A, iers.IERS_B, iers.IERS_Auto):
        monkeypatch.setattr(table, "open", refuse)


@pytest.fixture
def scratch_registry(monkeypatch):
    """Forget the models that a test registers."""
    from precessframes._theories import registry

    monkeypatch.setattr(registry, "_models", dict(registry._models))
    yield
    registry._resolve.cache_clear()


@pytest.fixture
def run(capsys):
    """Run the command, and return its status, its output and its standard error."""
    from precessframes._cli import main

    def run(line):
        words = shlex.shlex(line, posix=True)
        # A backslash is a part of a path on Windows, and no escape.
        words.whitespace_split, words.commenters, words.escape = True, "", ""
        try:
            status = main(list(words))
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def transform(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def transform(content, options):
        if content is not None:
            Path("in").write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        return run(f"transform in {options}")

    return transform


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read some text as a file, in a folder of the test's own."""
    import precessframes as pf

    monkeypatch.chdir(tmp_path)

    def read(text, name="in"):
        Path(name).write_text(text)
        return pf.read_table(name)

    return read
