"""What the workbench asks and shows of a vessel study."""
