# TRANSITION
# ruff: noqa
from ._libraries import Tabular as TableAdapter
