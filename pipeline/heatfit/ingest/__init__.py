"""From files as they were saved to channels in SI."""
