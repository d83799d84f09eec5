"""nbgrader's run of a notebook, made to outlast code that crashes, floods or never ends."""

import logging
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Any

from joblib import cpu_count
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute, LimitOutput
from tqdm import tqdm

from .sources import Cell, Notebook

MAX_MEMORY = 4 * 2**30  # bytes for one kernel, on Linux
MAX_OUTPUTS, MAX_TEXT = 200, 20_000  # kept for each cell, and characters for each output
CRASHED, TIMED_OUT, NOT_RUN = "KernelDied", "CellTimeoutError", "NotRun"


def run_all(
    notebooks: dict[str, Notebook],
    timeout: Callable[[str, Cell], int],
    jobs: int | None,
    label: str,
) -> Generator[tuple[str, str], None, None]:
    """Run the notebooks in place. Yield each key as it is done, with "" or why it could not run.

    The work is the kernels', so threads are enough. Closing the iterator ends every kernel.
    """
    if any("kmodal" in c.source for n in notebooks.values() for c in n.cells if "outputs" in c):
        # Otherwise the first students would pay for numba's compiling out of their time limit.
        print("Starting. The first time after installing, this compiles for half a minute.")
        subprocess.run([sys.executable, "-P", "-m", "kmodal._warm"], capture_output=True)
    stop = threading.Event()
    runs = {key: GuardedExecute(stop, lambda c, key=key: timeout(key, c)) for key in notebooks}
    with ThreadPoolExecutor(jobs or cpu_count()) as pool:
        try:
            futures = {pool.submit(runs[key].run, notebooks[key]): key for key in notebooks}
            with tqdm(total=len(futures), desc=label, disable=None, leave=False) as bar:
                for future in as_completed(futures):
                    yield futures[future], future.result()
                    bar.update()
        finally:
            stop.set()
            for run in runs.values():
                run.kill()


def errors(cell: Cell) -> set[str]:
    return {output.ename for output in cell.get("outputs", []) if output.output_type == "error"}


class ThisPython(AsyncKernelManager):
    """Starts the interpreter that runs the grader, whatever other kernels are installed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # Kernels that start at once race for free ports, so they get sockets where those can be.
        socket = os.path.join(os.path.dirname(options["cwd"]), "kernel")
        if os.name == "posix" and len(os.fsencode(socket)) < 100:
            self.transport, self.ip = "ipc", socket
        # Each thread reserves memory, which on a large server would use up the limit.
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        options["env"] = os.environ | threads | {"NBGRADER_EXECUTION": "autograde"}
        await super().start_kernel(**options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        if sys.platform == "linux":
            import resource

            pid = self.provisioner.pid  # type: ignore[union-attr]
            with suppress(PermissionError):  # a lower limit is in force already
                resource.prlimit(pid, resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))


class GuardedExecute(Execute):
    """When the kernel is lost, the remaining cells fail and the points earned so far stand."""

    def __init__(self, stop: threading.Event, timeout: Callable[..., int]) -> None:
        super().__init__(
            kernel_manager_class=ThisPython,
            kernel_name="python3",
            shutdown_kernel="immediate",
            startup_timeout=300,
            timeout_func=timeout,
            log=logging.Logger("kernel", logging.CRITICAL),  # the notes tell of each timeout
        )
        self._stop, self._lost = stop, False

    def run(self, notebook: Notebook) -> str:
        """Run in an empty folder of its own, away from the marks. Return why not, if it fails."""
        if self._stop.is_set():
            return "Stopped."
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            os.mkdir(home := os.path.join(folder, "work"))
            try:
                self.preprocess(notebook, {"metadata": {"path": home}})
                LimitOutput().preprocess(notebook, {})
            except Exception as error:  # whatever one notebook sets off, the others are graded
                return f"It could not be run: {type(error).__name__}: {error}"
        notebook.metadata.pop("widgets", None)
        return ""

    def kill(self) -> None:
        """End this run's kernel, from another thread."""
        process = getattr(getattr(self.km, "provisioner", None), "process", None)
        if process and process.poll() is None:
            with suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)  # it leads a group of its own

    def preprocess_cell(self, cell: Cell, resources: Any, index: int) -> tuple[Cell, Any]:
        if cell.cell_type != "code":
            return cell, resources
        if self._lost or self._stop.is_set():
            return _failed(cell, NOT_RUN, "the kernel was lost in an earlier cell"), resources
        self.iopub_timeout = self.timeout_func(cell)
        try:
            super().preprocess_cell(cell, resources, index)
        except DeadKernelError:
            self._lost = True
            return _failed(cell, CRASHED, "the kernel died in this cell"), resources
        except CellTimeoutError:  # an interrupt did not help: a bare `except:` swallows it
            self._lost = True
            return _failed(cell, TIMED_OUT, "this cell could not be stopped"), resources
        return cell, resources

    def output(self, outs: list[Any], msg: dict[str, Any], *args: Any, **options: Any) -> Any:
        if msg["msg_type"] == "stream":
            msg["content"]["text"] = msg["content"]["text"][:MAX_TEXT]
        if len(outs) < MAX_OUTPUTS or msg["msg_type"] == "error":
            return super().output(outs, msg, *args, **options)
        return None


def _failed(cell: Cell, name: str, reason: str) -> Cell:
    error = new_output("error", ename=name, evalue=reason, traceback=[f"{name}: {reason}"])
    cell.outputs.append(error)
    return cell
