"""Follow the JupyterHub advice of docs/install.md, as a student who cannot write to the image.

The "image" is a read-only folder with a wheel in a clean venv. The shell blocks come from the page.
"""

import os
import re
import resource
import sys
import tempfile
from functools import partial
from pathlib import Path

from _venvs import ROOT, environment, require, run, uv

NOBODY = 65534


def check(folder: Path) -> None:
    image, home, scratch = folder / "venv", folder / "home", folder / "tmp"
    page = (ROOT / "docs/install.md").read_text(encoding="utf-8")
    advice = page.split("\n## JupyterHub\n")[1].split("\n## ")[0]
    blocks = re.findall(r"```sh\n(.*?)```", advice.replace("/opt/kmodal", str(image)), re.S)
    compile_ahead, start, setting = blocks

    # Root writes anywhere, so it hands over to nobody, who may not reach root's own Python.
    is_root = os.geteuid() == 0
    uv("build", "--wheel", "-o", folder / "dist", ROOT)
    uv("venv", "-p", "/usr/bin/python3" if is_root else sys.executable, image)
    uv("pip", "install", "-p", image, "--link-mode=copy", *folder.glob("dist/*.whl"))
    run("sh", "-ec", compile_ahead, cwd=folder, env=environment(folder) | {"HOME": str(image)})
    (image / "start").write_text(start.replace("exec ", f"{setting}exec "))
    (image / "start").chmod(0o755)
    scratch.mkdir()
    run("chmod", "-R", "a+rX,a-w", image)
    run("chmod", "a+rwx", folder, home, scratch)

    env = environment(folder) | {"TMPDIR": str(scratch), "NUMBA_DEBUG_CACHE": "1"}
    user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if is_root else {}
    as_student = partial(run, cwd=home, env=env, capture_output=True, **user)

    def compiled(how: str, *launcher: object) -> int:
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        count = as_student(*launcher, "python", "-m", "kmodal._warm").stdout.count("data saved")
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        print(f"{how}: {count} routines compiled, {seconds:.0f} s of CPU", flush=True)
        return count

    try:
        require(as_student("touch", image / "cache/a", check=False).returncode, "it is writable")
        require(not compiled("as advised", image / "start"), "the student had to compile")
        as_student("test", "-w", "kmodal-lessons/00_start_here.ipynb")
        find = 'grep -r commsOverSubshells "$JUPYTER_CONFIG_PATH/labconfig"'
        as_student(image / "start", "sh", "-c", find)
        in_place = "env", "NUMBA_CPU_NAME=generic", f"NUMBA_CACHE_DIR={image}/cache"
        require(compiled("with no copy", *in_place), "numba reads such a cache: shorten the advice")
    finally:
        run("chmod", "-R", "u+w", image)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="kmodal-") as temporary:
        check(Path(temporary))
    print("The advice works.")
