"""Reduce heat-transfer experiments. The names in `__all__` are the public API; see docs/reference/python.md."""

import lazy_loader

__version__ = "0.3.0"

# The names stand in __init__.pyi. Each is imported on first use, so that the command line starts at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
