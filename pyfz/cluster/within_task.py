"""What a running task can ask about itself."""


def is_cancelled() -> bool:
    """Whether nobody waits for its result any more, or its worker closes. Dask does not stop it."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")


def own_address() -> str:
    """That of its worker."""
    from distributed import get_worker

    return str(get_worker().address)
