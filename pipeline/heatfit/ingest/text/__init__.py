"""From bytes to a table: encoding, delimiter, layout, headers and numbers."""
