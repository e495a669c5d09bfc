"""Every public name documents itself in full. Their examples run as doctests."""

import inspect

import pytest
from astropy.coordinates import BaseCoordinateFrame

import precessframes as pf
import precessframes.wcs

validate = pytest.importorskip("numpydoc.validate").validate

NOT_REQUIRED = {
    "GL01",  # The summary starts on the line of the quotes, as in astropy.
    "ES01",  # An extended summary.
    "SA01",  # A See Also section.
}
# Users do not call this class, so its fields are no parameters.
EXCUSED = {"precessframes.NutationSeries": {"PR01"}}
FRAMES = [getattr(pf, name) for name in pf.frames.__all__]


def public_names():
    for module in (pf, pf.earth, precessframes.wcs):
        for name in module.__all__:
            member = getattr(module, name)
            if inspect.ismodule(member):
                continue
            yield f"{module.__name__}.{name}"
            if inspect.isclass(member) and not issubclass(member, BaseCoordinateFrame):
                for method, _ in inspect.getmembers(member, inspect.isroutine):
                    if not method.startswith("_") and method in vars(member):
                        yield f"{module.__name__}.{name}.{method}"


@pytest.mark.parametrize("name", list(public_names()))
def test_numpydoc_finds_nothing_missing(name):
    allowed = NOT_REQUIRED | EXCUSED.get(name, set())
    report = validate(name)
    assert [error for error in report["errors"] if error[0] not in allowed] == []
    assert "\n{" not in report["docstring"]


@pytest.mark.parametrize("cls", FRAMES)
def test_a_frames_signature_has_the_keywords_that_astropy_takes(cls):
    frame = cls()
    expected = {
        *frame.get_representation_component_names(),
        *frame.get_representation_component_names("s"),
        *frame.frame_attributes,
        *("data", "representation_type", "differential_type", "copy"),
    }
    assert set(inspect.signature(cls).parameters) == expected


@pytest.mark.parametrize("cls", FRAMES)
def test_the_defaults_in_a_frames_signature_are_the_real_ones(cls):
    parameters = inspect.signature(cls).parameters
    defaults = {name: parameters[name].default for name in cls.frame_attributes}
    assert cls(**defaults).is_equivalent_frame(cls())
