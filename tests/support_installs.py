"""What a release must hold, and running programs as someone without this checkout would."""

import os
import subprocess

from support import ROOT

FOR_DEVELOPERS = {"tests", "scripts", "benchmarks", "build", "dist", "demo-output"}


def product_files():
    """Every folder is the product's unless it is named above, so a new one cannot be forgotten."""
    folders = [
        path
        for path in ROOT.iterdir()
        if path.is_dir() and path.name not in FOR_DEVELOPERS and "." not in path.name
    ]
    paths = [*ROOT.glob("*.py"), *(path for folder in folders for path in folder.rglob("*"))]
    names = {path.relative_to(ROOT).as_posix() for path in paths if path.is_file()}
    kept = {name for name in names if "__pycache__" not in name and "/." not in name}
    return kept | {"metadata.txt", "LICENSE", "README.md"}


def attempt(*command, folder=None, **environment):
    paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    kept = os.pathsep.join(path for path in paths if path.endswith("without_numba"))
    environment = {**os.environ, "PYTHONPATH": kept, **environment}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=400
    )


def printed(*command, **options):
    """The output of a command, which must succeed."""
    done = attempt(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
