# mypy: disable-error-code="no-untyped-call"
"""Kernels forked from a process that has already imported IPython and scipy.

Those imports take longer than most notebooks do. Each kernel is still a process of its
own, which has seen no other student's code.
"""

import multiprocessing
import os
import signal
import sys
import threading
from typing import Any

from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from traitlets import Instance

_PRELOADED = [
    __name__,
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "scipy.integrate",
    "scipy.optimize",
    "scipy.stats",
]
_LAUNCHER = [sys.executable, "-m", "ipykernel_launcher"]


class ForkingProvisioner(LocalProvisioner):
    cancelled = Instance(threading.Event, (), help="Set it to kill the kernel.")

    async def poll(self) -> int | None:
        """While a cell runs, nbclient asks every second whether its kernel is alive."""
        if self.cancelled.is_set() and await super().poll() is None:
            await self.kill()
        return await super().poll()

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        # Elsewhere a fork is unsafe, and another Python would have other packages.
        if sys.platform != "linux" or cmd[:3] != _LAUNCHER:
            return await super().launch_kernel(cmd, **kwargs)
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(_PRELOADED)
        process = context.Process(
            target=_run_kernel, args=(cmd[3:], kwargs["cwd"], dict(kwargs["env"]))
        )
        process.start()
        self.process = _AsPopen(process)  # type: ignore[assignment]
        self.pid = self.pgid = process.pid
        return self.connection_info


class _AsPopen:
    """As much of `subprocess.Popen` as a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self, process: Any) -> None:
        self._process = process

    def poll(self) -> Any:
        return self._process.exitcode

    def wait(self) -> Any:
        self._process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self._process.pid, number)

    def kill(self) -> None:
        self._process.kill()


def _run_kernel(arguments: list[str], folder: str, environment: dict[str, str]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    multiprocessing.set_start_method(None, force=True)
    threading.Thread(target=_end_with_grader, daemon=True).start()
    IPKernelApp.launch_instance(arguments)


def _end_with_grader() -> None:
    if grader := multiprocessing.parent_process():
        grader.join()
        os.killpg(0, signal.SIGKILL)
