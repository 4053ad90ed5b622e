"""What the workbench asks and shows of a convection study."""
