"""Outlines in one picture: a network proposes them, and the edges in the pixels place and verify them."""
