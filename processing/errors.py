"""The errors that a user can cause and mend."""


class InputError(Exception):
    """Bad input. The message names the cause and the remedy, and is fit to show as it is."""


class FrameError(InputError):
    """One frame cannot be read; the others may be sound."""
