"""What a review needs besides a window: undo, the meaning of each gesture, the steps, and display levels."""
