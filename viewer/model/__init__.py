"""What the panels share: the open experiment, the current frame, and work in the background."""
