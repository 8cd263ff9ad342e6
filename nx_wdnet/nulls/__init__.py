"""Random graphs with the degrees of a given one.

``models`` has the null models and ``assortativity`` the rewiring to chosen coefficients. Neither
knows the other, and both stand on the chains of edge swaps in ``swaps``.
"""
