"""`reproduce run`: notebooks executed, and their folders published and indexed."""
