# TRANSITION
# ruff: noqa
from .tables._labels import *
from .tables._look_alikes import warn_of_look_alikes as warn_of_look_alikes
