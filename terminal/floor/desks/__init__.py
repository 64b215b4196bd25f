"""One desk per workflow. A desk checks a command whole, and only then emits events."""
