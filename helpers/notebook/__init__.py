"""Behind `study` and `show`: parameters, the printed record, claims and shown tables."""
