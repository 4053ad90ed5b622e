"""Tables that are not one column to a channel, brought into that shape."""
