"""Sphinx settings. The build uses no network."""

from astropy.utils import iers
from sphinx_astropy.conf.v2 import *  # noqa: F403
from sphinx_astropy.conf.v2 import extensions, html_theme_options

import precessframes

iers.conf.auto_download = False

project = "precessframes"
author = "The precessframes developers"
copyright = "2026, the precessframes developers"
release = version = precessframes.__version__

# These fetch inventories or scripts, or need Graphviz.
extensions = [
    name
    for name in extensions
    if not any(part in name for part in ("intersphinx", "mathjax", "inheritance"))
]
exclude_patterns = ["_build", "_templates"]
default_role = "py:obj"
automodsumm_inherited_members = False
autoclass_content = "class"
autodoc_typehints = "none"

html_title = project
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
plot_include_source = True
