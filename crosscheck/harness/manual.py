"""Runs the commands that a page of the manual shows."""

import re
import shlex
from pathlib import Path

from harness.product import DATA, ROOT, run


def code_blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def shell_blocks(page: Path) -> list[str]:
    return code_blocks(page, "sh")


def run_blocks(blocks: list[str], scratch: Path) -> Path:
    """Runs the blocks in one shell, in a checkout whose `data` holds the measured files. Returns its folder `out`."""
    checkout = scratch / "checkout"
    checkout.mkdir()
    for name in ("models", "examples"):
        (checkout / name).symlink_to(ROOT / name)
    (checkout / "data").symlink_to(DATA)
    launcher = checkout / "biofmu"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.quote(str(ROOT / "biofmu"))} "$@"\n', encoding="utf-8")
    launcher.chmod(0o755)
    run("sh", "-euc", "\n".join(blocks), cwd=checkout)
    return checkout / "out"
