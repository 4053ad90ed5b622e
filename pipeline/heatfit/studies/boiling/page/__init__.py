"""What the workbench asks and shows of a boiling study."""
