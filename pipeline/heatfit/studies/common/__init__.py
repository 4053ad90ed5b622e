"""What all kinds of study share: their common keys, their outcome, and the way from a folder to a result."""
