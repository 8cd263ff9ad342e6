# TRANSITION
# ruff: noqa
from .tables._columns import *
from .tables._columns import restore_integers

whole_again = restore_integers
