from collections.abc import Sequence
from typing import Any

from ..._util.types import Column

def boxed(column: Column) -> list[Any] | None: ...
def unboxed(values: Sequence[Any]) -> Column | None: ...
