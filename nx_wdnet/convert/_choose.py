# TRANSITION
# ruff: noqa
from ._libraries import foreign as adapter_for
