"""The parts of the floor's state. Every Part defined here is found and kept up by itself."""
