"""Sphinx configuration. Build with ``sphinx-build -W docs build/html``."""

import nx_wdnet

project = "nx_wdnet"
release = nx_wdnet.__version__
copyright = "2026, the nx_wdnet developers"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["results/*.md"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False
