"""Sphinx settings. The build works offline, and links to other manuals when online."""

import sys
from pathlib import Path
from urllib.request import urlopen

from astropy.utils import iers
from sphinx_astropy.conf.v2 import *  # noqa: F403
from sphinx_astropy.conf.v2 import extensions, html_theme_options

import precessframes

sys.path.insert(0, str(Path(__file__).parent))

iers.conf.auto_download = False
iers.conf.auto_max_age = None

project = "precessframes"
author = "The precessframes developers"
copyright = "2026, the precessframes developers"
release = version = precessframes.__version__

# Diagrams of inheritance need Graphviz.
extensions = [name for name in extensions if "inheritance" not in name]
extensions += [
    "command_options",
    "sphinx-mathjax-offline",
    "sphinx_gallery.gen_gallery",
    "sphinxcontrib.bibtex",
]
exclude_patterns = ["_build", "_templates", "examples"]
default_role = "py:obj"
automodsumm_inherited_members = False
autoclass_content = "class"
autodoc_typehints = "none"


def _is_reachable(manual):
    try:
        urlopen(manual + "objects.inv", timeout=5).close()
    except OSError:
        return False
    return True


intersphinx_mapping = {
    name: (manual, None)
    for name, manual in (
        ("astropy", "https://docs.astropy.org/en/stable/"),
        ("numpy", "https://numpy.org/doc/stable/"),
    )
    if _is_reachable(manual)
}

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"
bibtex_reference_style = "author_year"

sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
    "show_signature": False,
    "within_subsection_order": "FileNameSortKey",
}

html_title = f"{project} {version}"
html_theme_options |= {
    "navbar_center": [],
    "navbar_end": ["theme-switcher"],
    "secondary_sidebar_items": [],
}
html_sidebars = {"**": ["pages.html"]}
templates_path = ["_templates"]
html_static_path = ["_static"]
html_css_files = ["layout.css"]

plot_formats = [("png", 110)]
plot_html_show_formats = False
plot_html_show_source_link = False
plot_include_source = False


def _hide_private_fields(app, what, name, obj, options, signature, returns):
    return ("", None) if obj is precessframes.NutationSeries else None


def setup(app):
    app.connect("autodoc-process-signature", _hide_private_fields)
