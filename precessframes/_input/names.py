"""Names of models, frames and options, however they are typed."""

import unicodedata

_LONG_NAME = 10


def name_key(name: str) -> str:
    """Strip a name of case, accents, spaces, dashes and underscores."""
    return "".join(
        character
        for character in unicodedata.normalize("NFKD", name).casefold()
        if unicodedata.category(character) not in ("Zs", "Cc", "Cf", "Mn", "Pd", "Pc")
        and character != "−"
    )


def is_mistyping(typed: str, name: str) -> bool:
    """Return whether one slip of the hand would turn ``name`` into ``typed``.

    In an abbreviation, another letter makes another name, as in GCRS and HCRS. So only
    in a long name may a letter be changed or added, and a digit nowhere.
    """
    places = range(len(name))
    omitted = {name[:i] + name[i + 1 :] for i in places}
    swapped = {name[:i] + name[i : i + 2][::-1] + name[i + 2 :] for i in places}
    if _digits(typed) != _digits(name):
        return False
    if typed in omitted | swapped:
        return True
    shortened = {typed[:i] + typed[i + 1 :] for i in range(len(typed))}
    return len(name) >= _LONG_NAME and not shortened.isdisjoint({name, *omitted})


def _digits(name: str) -> list[str]:
    return [character for character in name if character.isdigit()]
