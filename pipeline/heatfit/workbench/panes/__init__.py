"""The parts of the page, in Bokeh. They show a `Bench` and pass the user's edits to it."""
