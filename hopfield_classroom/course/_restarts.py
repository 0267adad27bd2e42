"""The kernel manager of `hopfield lab`, with which ▶▶ works even while a lesson is opening.

If a kernel is restarted before it has answered the page's first connection, that connection and
the next one compete for its replies, and every cell stays at `[*]`.
"""

import asyncio
import time

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

_LONGEST_START = 20  # seconds, after which a kernel is taken to be stuck, and is restarted anyway


class PatientKernels(AsyncMappingKernelManager):
    async def restart_kernel(self, kernel_id: str, now: bool = False) -> None:  # type: ignore[override]
        deadline = time.monotonic() + _LONGEST_START
        while (
            self.kernel_model(kernel_id)["execution_state"] == "starting"
            and time.monotonic() < deadline
        ):
            await asyncio.sleep(0.25)
        await super().restart_kernel(kernel_id, now)
