"""Chromium, with no network."""

import os
import subprocess


def chromium(address, profile, *options):
    command = ["chromium", "--headless", "--disable-gpu", f"--user-data-dir={profile}",
               "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", *options]
    if os.geteuid() == 0:
        command.append("--no-sandbox")
    return subprocess.run([*command, address], check=True, text=True, capture_output=True, timeout=120).stdout
