"""The window. It shows an experiment and sends it edits."""

__all__: list[str] = []
