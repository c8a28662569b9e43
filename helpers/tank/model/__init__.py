"""The model and its solvers. Nothing here reads a file, draws or knows of Jupyter."""
