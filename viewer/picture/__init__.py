"""The frame with its overlay, and the tools that work on it."""
