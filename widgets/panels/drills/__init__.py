"""The Drills panel: choose a drill, and read its debrief."""
