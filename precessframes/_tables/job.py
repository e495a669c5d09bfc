"""The transform of any table."""

from .._frames.request import Request
from .source import Source
from .transform import transformed


def transformed_table(source: Source, *requests: Request) -> Source:
    return transformed(source, requests)
