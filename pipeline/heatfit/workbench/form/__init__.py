"""The keys of a study as questions, and the changes that answer them. Nothing here writes HTML."""
