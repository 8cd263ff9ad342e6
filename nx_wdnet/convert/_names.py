# TRANSITION
# ruff: noqa
from .tables._names import *
from .tables._names import AnySpelling, names_to_read

Loosely = AnySpelling
pick = names_to_read
