"""Ways to draw a node in proportion to its score, behind one interface (``_base.pxd``)."""
