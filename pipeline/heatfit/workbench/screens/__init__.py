"""The screens. Each turns the present state into HTML, and names what its controls do."""
