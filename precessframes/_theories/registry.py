"""Finding models by name, pairing them, and registering a user's own."""

import difflib
import threading
from dataclasses import replace
from functools import lru_cache

from .._input.names import name_key
from .._models.model import Model
from .._models.nutation import is_adjusted_from
from . import BUILT_IN, OTHER_NAMES, p04

DEFAULT_MODEL = "IAU2006"
# What `compare` calls the measured pole, so no model may take the name.
OBSERVED = "observed"


class _Unnamed(str):
    """The default model's name, as a function has it when the user gives none."""


UNNAMED_MODEL = _Unnamed(DEFAULT_MODEL)


class UnknownModelError(ValueError):
    """No model has this name."""


def _names(model: Model) -> dict[str, str]:
    return {name_key(name): name for name in (model.name, *model.aliases)}


_models = {key: model for model in BUILT_IN for key in _names(model)}
_BUILT_IN_KEYS = frozenset(_models)
_OTHER_NAMES = {name_key(name): model for name, model in OTHER_NAMES.items()}
_registering = threading.Lock()


def available_models() -> list[str]:
    """Return the names of the built-in and registered models, without aliases.

    Returns
    -------
    sequence of str
        Names that `get_model` and every frame's ``precession_model`` accept.

    Examples
    --------
    >>> import precessframes as pf
    >>> print(*pf.available_models()[:4])
    IAU2006 P03 IAU2000A IAU2000B
    """
    return list(dict.fromkeys(model.name for model in list(_models.values())))


def get_model(name: str | Model) -> Model:
    """Return the model of this name.

    Parameters
    ----------
    name : str or Model
        A name or alias, in any case and with any spaces, hyphens or underscores;
        or a precession and a nutation, as in ``"Newcomb/IAU1980"``. A `Model` is
        returned as it is.

    Returns
    -------
    `Model`
        The model, with its matrices and angles.

    Raises
    ------
    ValueError
        If no model has the name.

    Examples
    --------
    >>> import precessframes as pf
    >>> pf.get_model("fukushima williams").name
    'IAU2006'
    >>> pf.get_model("newcomb/1980").name
    'Newcomb/IAU1980'
    """
    if isinstance(name, Model):
        return name
    if not isinstance(name, str):
        raise TypeError(f"a model is a name such as 'IAU2006' or a Model, not {name!r}")
    return _resolve(name)


def register_model(model: Model) -> Model:
    """Make a model known to the frames by its name and aliases.

    Registering an equal model again does nothing. A name never passes to a
    different model, since files store the name alone.

    Parameters
    ----------
    model : `Model`
        A model of your own.

    Returns
    -------
    `Model`
        The same model.

    Raises
    ------
    ValueError
        If a different model already has one of the names.

    Examples
    --------
    >>> import precessframes as pf
    >>> precession = pf.get_model("IAU1976").precession
    >>> _ = pf.register_model(pf.Model("Archive1990", precession))
    >>> pf.MeanOfDate(precession_model="archive 1990").precession_model
    'Archive1990'
    """
    if not isinstance(model, Model):
        raise TypeError(f"register_model takes a Model, not {model!r}")
    with _registering:
        new = [key for key, name in _names(model).items() if _is_new(name, model)]
        _models.update(dict.fromkeys(new, model))
    return model


def stored_name(model: str | Model) -> str:
    """Return the name by which a frame can find this model again."""
    found = get_model(model)
    if found is model and _is_new(found.name, found):
        raise ValueError(
            f"frames store only a model's name, and {found.name!r} is not registered; "
            "call precessframes.register_model(model) first"
        )
    return str(found.name)


def _is_new(name: str, model: Model) -> bool:
    """Return whether ``name`` is free, or False if it already means ``model``."""
    try:
        existing = _resolve(name)
    except UnknownModelError:
        key = name_key(name)
        if key in ("", OBSERVED) or "/" in key or f"iau{key}" in _BUILT_IN_KEYS:
            raise ValueError(
                f"{name!r} cannot name a model: it is blank, has the '/' that pairs "
                "two models, or is reserved"
            ) from None
        return True
    if existing != model:
        raise ValueError(
            f"the name {name!r} already belongs to a different model, {existing!r}; "
            "choose another"
        )
    return False


@lru_cache(maxsize=256)
def _resolve(name: str) -> Model:
    key = name_key(name)
    if model := _models.get(key) or _OTHER_NAMES.get(key) or p04.from_name(name):
        return model
    if name.count("/") == 1:
        precession, nutation = name.split("/")
        # The field drops the second "IAU", as in IAU 1976/1980.
        if name_key(f"IAU{nutation}") in _BUILT_IN_KEYS | _OTHER_NAMES.keys():
            nutation = f"IAU{nutation}"
        return _pair(_resolve(precession), _resolve(nutation))
    names = {key: _names(model)[key] for key, model in list(_models.items())}
    names = {name_key(text): text for text in OTHER_NAMES} | names
    nearest = difflib.get_close_matches(key, names, n=3, cutoff=0.5)
    advice = (
        f"The nearest names are {', '.join(names[key] for key in nearest)}"
        if nearest
        else f"The models are {', '.join(available_models())}"
    )
    raise UnknownModelError(
        f"unknown precession model {name!r}. {advice}. If it is a model of your own, "
        "or one named in a file, call precessframes.register_model with it first."
    )


def _pair(base: Model, donor: Model) -> Model:
    """Return the precession of ``base`` with the nutation of ``donor``."""
    nutation, own = donor.nutation_series, base.nutation_series
    if nutation is None:
        raise ValueError(
            f"{donor.name} defines no nutation to pair with {base.name}; the nutation "
            f"comes second, as in '{base.name}/IAU1980'"
        )
    # In "IAU 2006/2000A" the nutation is 2000A as adjusted for that precession.
    if own == nutation or (own and is_adjusted_from(own, nutation)):
        return base
    namesake = _models.get(name_key(nutation.name))
    label = (
        nutation.name
        if namesake and namesake.nutation_series == nutation
        else donor.name
    )
    return replace(
        base,
        name=f"{base.name}/{label}",
        nutation_series=nutation,
        aliases=(),
        publication=f"{base.publication}; paired with the nutation of {donor.name}",
    )
