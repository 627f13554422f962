"""Installs the lowest version that pyproject.toml allows of each dependency."""

import subprocess
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
lowest = [dependency.replace(">=", "==") for dependency in project["dependencies"]]
subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", *lowest], check=True)
