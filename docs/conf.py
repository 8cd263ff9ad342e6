"""Sphinx configuration. Build with ``sphinx-build -W docs build/html``.

The build needs the extra ``docs``. It runs the scripts in tutorials/ and writes their pages to
auto_tutorials/. A script runs again only if it has changed, so delete that folder to run them all.
"""

import textwrap
import warnings

import nx_wdnet

project = "nx_wdnet"
release = nx_wdnet.__version__
copyright = "2026, the nx_wdnet developers"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["results/*.md", "tutorials"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"

sphinx_gallery_conf = {
    "examples_dirs": "tutorials",
    "gallery_dirs": "auto_tutorials",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "capture_repr": (),  # A page shows what its script prints, and nothing else.
    "download_all_examples": False,
    "remove_config_comments": True,
    "write_computation_times": False,
}


def format_warning(message, category, *_, **__):
    """Show a tutorial's warning as a paragraph, without the path of the machine that built it."""
    return textwrap.fill(f"{category.__name__}: {message}", width=88) + "\n"


warnings.formatwarning = format_warning
