"""Tables, figures, sentences and checks, from results that are handed in."""
