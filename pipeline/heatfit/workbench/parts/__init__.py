"""What several screens are built from: controls, charts and formulas."""
