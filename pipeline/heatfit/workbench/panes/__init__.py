"""The parts of the page, in Bokeh. They show a `Session` and pass the user's edits to it."""
