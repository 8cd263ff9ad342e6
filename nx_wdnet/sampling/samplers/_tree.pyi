from ._base import Sampler

class TreeSampler(Sampler):
    def __init__(self, *, vectors: bool = True) -> None: ...
