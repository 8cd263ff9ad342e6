# TRANSITION
# ruff: noqa
from ._libraries import Foreign as Adapter
