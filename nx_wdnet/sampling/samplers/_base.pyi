from typing import ClassVar

class Sampler:
    bytes_per_node: ClassVar[int]
