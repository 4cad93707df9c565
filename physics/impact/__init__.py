"""Drop impact on a wall."""
