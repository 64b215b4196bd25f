"""The day: its hours, rotations and halts, and who is present."""
