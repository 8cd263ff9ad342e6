"""The order in which an observed graph grew, which every fit by likelihood starts from."""
