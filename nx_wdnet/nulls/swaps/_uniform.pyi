from ._chain import SwapChain

class UniformChain(SwapChain):
    def shuffle(self, attempts: int) -> int: ...
