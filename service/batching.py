"""Read ahead in a thread and hand over batches, without waiting for a slow source to fill one."""

import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

Item = TypeVar("Item")

PATIENCE_SECONDS = 0.2


def batches(source: Iterable[Item], weight: Callable[[Item], int], full: int) -> Iterator[list[Item]]:
    """Batches of about the weight `full`, or lighter when the source has been slow to fill one."""
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    room = threading.Condition()
    ahead, abandoned, end = 0, False, object()

    def produce() -> None:
        nonlocal ahead
        try:
            for item in source:
                with room:
                    room.wait_for(lambda: ahead < 2 * full or abandoned)
                    ahead += weight(item)
                if abandoned:
                    return
                waiting.put(item)
            waiting.put(end)
        except BaseException as error:
            waiting.put(_Failure(error))

    threading.Thread(target=produce, daemon=True).start()
    try:
        item = None
        while item is not end:
            batch: list[Item] = []
            load, item = 0, waiting.get()
            deadline = time.monotonic() + PATIENCE_SECONDS
            while item is not end and not isinstance(item, _Failure):
                batch.append(item)
                if (load := load + weight(item)) >= full:
                    break
                try:
                    item = waiting.get(timeout=max(deadline - time.monotonic(), 0))
                except queue.Empty:
                    break
            with room:
                ahead -= load
                room.notify()
            if batch:
                yield batch
            if isinstance(item, _Failure):
                raise item.error
    finally:
        with room:
            abandoned = True
            room.notify()


class _Failure:
    def __init__(self, error: BaseException) -> None:
        self.error = error
