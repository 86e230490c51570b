"""Tuning for processes that gasledger owns. A program that imports it as a library is left alone."""

import gc


def relax_garbage_collector() -> None:
    """Batches allocate many objects and almost no cycles, so the default would rescan them over and over."""
    gc.set_threshold(200_000, 20, 100)
