"""Overlaps the work of models that do not depend on one another."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from transforms.errors import PassthroughError
from transforms.model import Model


def run_overlapping(
    models: Sequence[Model],
    build: Callable[[Model], None],
    interrupt: Callable[[], None],
    *,
    overlap: bool = True,
) -> None:
    """`build` each of `models`, which are in build order, once its inputs are built.

    Models in Python share what they have computed, so they take turns in one thread. Those in SQL
    run in another. The fault that is raised is the one that going in order would meet first.
    """
    waiting, unbuilt = list(models), {model.name for model in models}
    running: dict[Future[None], Model] = {}
    faults: dict[int, PassthroughError] = {}
    with ThreadPoolExecutor(1) as python, ThreadPoolExecutor(1) as sql:
        try:
            while waiting or running:
                for model in [each for each in waiting if unbuilt.isdisjoint(each.reads)]:
                    lane = sql if overlap and model.is_sql else python
                    running[lane.submit(build, model)] = model
                    waiting.remove(model)
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    model = running.pop(future)
                    try:
                        future.result()
                        unbuilt.remove(model.name)
                    except PassthroughError as fault:
                        faults[models.index(model)] = fault
                        waiting = [each for each in waiting if models.index(each) < min(faults)]
        finally:  # after Ctrl-C, which only this thread sees
            started = [future for future in running if not future.cancel()]
            while wait(started, timeout=0.01).not_done:
                interrupt()
    if faults:
        raise faults[min(faults)]
