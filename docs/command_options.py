"""A Sphinx directive that lists the command's options, from its parser."""

import argparse
import re

from sphinx.util.docutils import SphinxDirective

from precessframes._cli import _parser


def commands():
    (action,) = (x for x in _parser()._actions if x.dest == "command")
    return action.choices


def reference():
    """Yield lines of reStructuredText. An option that two commands share comes once."""
    described = {}
    for name, parser in commands().items():
        formatter, shared = parser._get_formatter(), []
        yield from (name, "-" * len(name), "", _plain(parser.description), "")
        for action in (x for g in parser._action_groups for x in g._group_actions):
            if action.dest == "help" or action.help == argparse.SUPPRESS:
                continue
            usage = formatter._format_action_invocation(action)
            if described.setdefault((usage, action.help), name) != name:
                shared.append(f"``{action.option_strings[0]}``")
                continue
            text = _plain(action.help)
            yield from (f"``{usage}``", f"   {text[0].upper()}{text[1:]}.", "")
        if shared:
            yield from (f"These are as for ``transform``: {', '.join(shared)}.", "")


def _plain(text):
    """Set options as code, in which two hyphens do not become a dash."""
    return re.sub(r"--[\w-]+", r"``\g<0>``", text)


class CommandOptions(SphinxDirective):
    def run(self):
        text = "\n".join(reference())
        return self.parse_text_to_nodes(text, allow_section_headings=True)


def setup(app):
    app.add_directive("command-options", CommandOptions)
    return {"parallel_read_safe": True}
