"""TRANSITION: import from nulls.models._null_model."""

from .models._null_model import NullModel as NullModel  # TRANSITION
