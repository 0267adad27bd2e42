"""Let JupyterLab's process end, even if it was stopped in the middle of a request.

Jupyter stops its event loop with such requests unfinished. A thread that reads or writes files for
one of them waits for that request to end, and Python waits for the thread.
"""

import asyncio

_GRACE = 2  # seconds in which a request, such as a save, may still finish


def end_requests() -> None:
    from jupyter_server.serverapp import ServerApp

    if ServerApp.initialized() and (loop := getattr(ServerApp.instance(), "io_loop", None)):
        loop.asyncio_loop.run_until_complete(_end_other_tasks())


async def _end_other_tasks() -> None:
    def others() -> set[asyncio.Task[object]]:
        return asyncio.all_tasks() - {asyncio.current_task()}

    if others():
        await asyncio.wait(others(), timeout=_GRACE)
    for _ in range(10):  # a request may catch its cancellation, or an open connection bring another
        if not (tasks := others()):
            return
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=_GRACE / 10)
