"""`reproduce sweep`: a notebook's headline results over a grid of parameter values."""
