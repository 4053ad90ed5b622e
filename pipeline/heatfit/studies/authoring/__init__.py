"""Writing study files: drafts from a folder of logs, and simulated campaigns."""
