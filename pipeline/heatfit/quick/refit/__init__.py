"""What `fit_table` needs beside the fit: its points, the forms to fit, and the figure."""
