"""From channels to points, for every measured kind: runs, exclusions, screening sensors, and steady points."""
