"""Names of models, frames and options, however they are typed."""

import unicodedata


def name_key(name: str) -> str:
    """Strip a name of case, accents, spaces, dashes and underscores."""
    return "".join(
        character
        for character in unicodedata.normalize("NFKD", name).casefold()
        if unicodedata.category(character) not in ("Zs", "Cc", "Cf", "Mn", "Pd", "Pc")
        and character != "−"
    )
