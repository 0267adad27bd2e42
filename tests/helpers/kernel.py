"""A real kernel, sent cells as JupyterLab sends them."""

from contextlib import contextmanager

from jupyter_client.manager import start_new_kernel

SET_UP = """
import numpy as np
import hopfield_core as hc
import hopfield_classroom as cr
"""


@contextmanager
def kernel(**options):
    """Gives `run(code, cell)`, which returns all that the cell shows, and sets `run.status`."""
    manager, client = start_new_kernel(kernel_name="python3", **options)

    def run(code, cell=None):
        content = {"code": code, "silent": False, "store_history": True, "stop_on_error": False}
        request = client.session.msg("execute_request", content, metadata={"cellId": cell})
        client.shell_channel.send(request)
        shown = []
        while True:
            message = client.get_iopub_msg(timeout=180)
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if kind == "status" and content["execution_state"] == "idle":
                # A slow start leaves replies to earlier requests waiting.
                replies = iter(lambda: client.get_shell_msg(timeout=60), None)
                own = (r for r in replies if r["parent_header"] == message["parent_header"])
                run.status = next(own)["content"]["status"]
                return "".join(shown).strip()
            if kind == "stream":
                shown.append(content["text"])
            elif kind in ("display_data", "execute_result"):
                shown.append(content["data"].get("text/plain", "") + "\n")
            elif kind == "error":
                shown.append("\n".join(content["traceback"]))

    try:
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
