"""The monitor installs with pip, here without a network, and runs outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import toolchain as tc
from monitor.processes import PACKAGE
from monitor.samples import speed


def test_pip_install(tmp_path: Path, elf: Path) -> None:
    source, programs = tmp_path / "source", tmp_path / "venv/bin"
    shutil.copytree(PACKAGE, source, ignore=shutil.ignore_patterns("build", "*.egg-info"))
    (tmp_path / "wire").write_bytes(speed(0, 12345))
    tc.run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", programs.parent)
    environment = {"PATH": os.environ["PATH"], "PIP_CONFIG_FILE": os.devnull}
    subprocess.run([programs / "python", "-m", "pip", "install", "--no-index", "--no-cache-dir",
                    "--no-build-isolation", source], env=environment, check=True)
    shutil.rmtree(source)
    table = subprocess.check_output([programs / "irqbus-monitor", "top", "wire", "--elf", elf],
                                    cwd=tmp_path, env=environment, text=True)
    assert "SPEED" in table and "12345" in table
