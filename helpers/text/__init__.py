"""Text as people write it and read it: encodings, numerals, table paths, CSV and sentences."""
