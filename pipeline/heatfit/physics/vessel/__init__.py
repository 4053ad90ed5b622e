"""The equations of a stirred vessel and of the batch in it."""
