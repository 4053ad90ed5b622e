"""What a kind of study tells the workbench."""
