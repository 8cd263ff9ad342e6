"""Markov chains of edge swaps, which keep every degree.

A `Wiring` is the state, and knows which moves are allowed. A subclass of `SwapChain` decides which
of them are made, and so which law the graphs follow.
"""
