"""One file in, one answer out, with no study file."""
