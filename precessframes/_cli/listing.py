"""Printing the facts of frames or of models, as a table or one after another."""

from astropy.table import Table


def print_table(entries: list[dict[str, str]]) -> None:
    print("\n".join(map(str.rstrip, Table(entries).pformat(-1, -1, align="<"))))


def print_descriptions(entries: list[dict[str, str]]) -> None:
    paragraphs = (
        "\n".join(f"{key:12}{fact}" for key, fact in facts.items() if fact)
        for facts in entries
    )
    print("\n\n".join(paragraphs))
