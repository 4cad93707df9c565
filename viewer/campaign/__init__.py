"""The window for a campaign of many runs."""
