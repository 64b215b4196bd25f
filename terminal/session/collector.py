"""A day keeps a million objects and makes little cyclic garbage, so Python's collector would only stall it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _set_survivors_aside(phase: str, info: dict[str, int]) -> None:
    if phase == "stop" and info["generation"] == 2:
        gc.freeze()


def keep_pauses_short() -> None:
    """What exists now, or outlives a full collection, is not looked at again. Reference counts still free it."""
    gc.freeze()
    if _set_survivors_aside not in gc.callbacks:
        gc.callbacks.append(_set_survivors_aside)
        gc.set_threshold(10_000, 0, 0)  # a batch of quotes dies unseen, and a full collection stays small


def set_aside() -> None:
    """Where pauses are kept short, spare what has just been built even its first collection."""
    if _set_survivors_aside in gc.callbacks:
        gc.freeze()


def unfreeze() -> None:
    """A day may have been dropped, and its parts refer to each other: the next full collection sees everything."""
    gc.unfreeze()
