# TRANSITION
from .tables._ends import EndColumns

Ends = EndColumns
