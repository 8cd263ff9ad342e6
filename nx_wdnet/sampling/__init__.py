"""How a node is drawn: samplers, preferences and lists of neighbours."""
