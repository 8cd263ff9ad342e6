"""The likelihood of newcomers that copy links, whose order is hidden."""
