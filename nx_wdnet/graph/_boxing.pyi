from typing import Any

from .._util.types import Column

def boxed(column: Column) -> list[Any]: ...
