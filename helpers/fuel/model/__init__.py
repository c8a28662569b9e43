"""The model and its solvers. Nothing here reads a file, draws or knows of Jupyter.

The paper's three nested models are `year`, `reliability` (with `monte_carlo`) and `synthesis`.
Quantities of fuel are shares of the nominal demand, unless a name ends in `_tce`.
"""
