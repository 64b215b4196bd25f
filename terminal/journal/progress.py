"""How far a long read has got. The thread that reads sets it, and a progress bar looks at it."""


class Progress:
    def __init__(self) -> None:
        self.stage: tuple[str, float | None] = ("", None)

    def report(self, doing: str, done: int = 0, total: int = 0) -> None:
        """With no total, the share done is unknown."""
        self.stage = (doing, min(done / total, 1.0) if total else None)


progress = Progress()
