"""The NetworkX backend "wdnet". NetworkX imports this package, so it must import nothing."""
