"""Overlaps the work of models that do not depend on one another."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from transforms.errors import PassthroughError
from transforms.model import Model

Finish = Callable[[], None]


def run_overlapping(
    models: Sequence[Model], start: Callable[[Model], Finish], at_once: int
) -> None:
    """`start` each of `models`, which are in build order, once its inputs are finished.

    It is called in this thread, so models' Python never runs twice at a time. What it returns is
    called in another. The fault that is raised is the one that going in order would meet first.
    """
    waiting, unfinished = list(models), {model.name for model in models}
    running: dict[Future[None], Model] = {}
    faults: dict[int, PassthroughError] = {}

    def fail(model: Model, fault: PassthroughError) -> None:
        faults[models.index(model)] = fault
        waiting[:] = [each for each in waiting if models.index(each) < min(faults)]

    with ThreadPoolExecutor(at_once) as pool:
        while waiting or running:
            ready = [model for model in waiting if unfinished.isdisjoint(model.reads)]
            if can_start := bool(ready) and len(running) < at_once:
                waiting.remove(model := ready[0])
                try:
                    running[pool.submit(start(model))] = model
                except PassthroughError as fault:
                    fail(model, fault)
            for future in wait(running, 0 if can_start else None, FIRST_COMPLETED).done:
                model = running.pop(future)
                try:
                    future.result()
                    unfinished.remove(model.name)
                except PassthroughError as fault:
                    fail(model, fault)
    if faults:
        raise faults[min(faults)]
