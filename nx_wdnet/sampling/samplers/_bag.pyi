from ._base import Sampler

class BagSampler(Sampler):
    @property
    def handed_over(self) -> bool: ...
