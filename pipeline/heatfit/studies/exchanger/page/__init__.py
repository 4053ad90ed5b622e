"""What the workbench asks and shows of an exchanger study."""
