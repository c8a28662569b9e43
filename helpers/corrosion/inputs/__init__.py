"""Tables and parameter values, checked and made into the model's objects."""
