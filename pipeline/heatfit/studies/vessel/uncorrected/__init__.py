"""Each run by itself, as the papers reduce it: from its window to a k without corrections."""
