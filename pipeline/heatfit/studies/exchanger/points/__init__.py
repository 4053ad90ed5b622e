"""From logs or a table to operating points, with their duties and kF."""
