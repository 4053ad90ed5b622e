"""Any formula through a table of points: its fit, its intervals, and how well it predicts."""
