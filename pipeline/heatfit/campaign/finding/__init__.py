"""[find_runs]: a study's runs, found in its files."""
