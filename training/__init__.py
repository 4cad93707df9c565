"""Rendering scenes and training the network that proposes outlines. Not part of the installed product."""
