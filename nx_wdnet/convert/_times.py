# TRANSITION
# ruff: noqa
from .tables._times import *
