"""Two hosts on this machine, each in network, host name and mount namespaces of its own, and Slurm on them.

They are joined to each other and to nothing else. All of it needs root.
"""

import json
import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from harness import BUILD, ENVIRONMENT

ADDRESSES = {"alpha": "10.77.0.1", "beta": "10.77.0.2"}


def wait_for(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s"
        time.sleep(0.2)


class Hosts:
    def __init__(self, folder):
        self.folder, self.keepers, self.networks = folder, {}, set()
        self.environment = ENVIRONMENT | {"PATH": f"{BUILD}:{os.environ['PATH']}:/usr/sbin"}

    def start(self):
        names = self.folder / "hosts"
        names.write_text("127.0.0.1 localhost\n" + "".join(f"{a} {name}\n" for name, a in ADDRESSES.items()))
        for name in ADDRESSES:
            keeper = self.keepers[name] = subprocess.Popen(
                ["unshare", "--net", "--uts", "--ipc", "--mount", "sh", "-c", "echo; exec sleep 3600"],
                stdout=subprocess.PIPE)
            assert keeper.stdout.readline(), "This machine does not let us make namespaces"
            self.networks.add(os.readlink(f"/proc/{keeper.pid}/ns/net"))
            self.run(name, "hostname", name)
            self.run(name, "mount", "--bind", names, "/etc/hosts")
            self.run(name, "mount", "-t", "tmpfs", "tmpfs", "/dev/shm")
        self.run("alpha", "ip", "link", "add", "wire", "type", "veth", "peer", "name", "wire",
                 "netns", self.keepers["beta"].pid)
        for name, address in ADDRESSES.items():
            self.run(name, "ip", "address", "add", f"{address}/24", "dev", "wire")
            for device in ("lo", "wire"):
                self.run(name, "ip", "link", "set", device, "up")

    def stop(self):
        """Ends every process on them, and so the namespaces."""
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if os.readlink(process / "ns/net") in self.networks:
                    os.kill(int(process.name), signal.SIGKILL)
        for keeper in self.keepers.values():
            keeper.kill()
            keeper.wait()

    def entrance(self, name):
        return ["nsenter", "--target", str(self.keepers[name].pid), "--net", "--uts", "--ipc", "--mount",
                f"--wdns={self.folder}"]

    def run(self, name, *command, check=True):
        process = subprocess.run([*self.entrance(name), *map(str, command)], env=self.environment,
                                 text=True, capture_output=True, timeout=600)
        assert not check or process.returncode == 0, process.stdout[-3000:] + process.stderr
        return process.stdout

    def bytes_on_the_wire(self):
        link, = json.loads(self.run("alpha", "ip", "-json", "-statistics", "link", "show", "wire"))
        return link["stats64"]["rx"]["bytes"]

    def mpirun(self, ranks_of_each, *command):
        """A script stands in for ssh."""
        agent = self.folder / "enter-beta"
        agent.write_text(f'#!/bin/sh\nshift\nexec {" ".join(self.entrance("beta"))} sh -c "$*"\n')
        agent.chmod(0o755)
        return self.run("alpha", "mpirun", "--mca", "plm_rsh_agent", agent, "--host",
                        ",".join(f"{name}:{ranks_of_each}" for name in ADDRESSES), *command)

    def start_slurm(self, cores):
        """With its own key, state and configuration, all in the folder."""
        home = self.folder / "slurm"
        for part in ("state", *ADDRESSES):
            (home / part).mkdir(parents=True)
        key = home / "key"
        key.write_bytes(os.urandom(128))
        key.chmod(0o600)
        self.run("alpha", "munged", "--force", f"--key-file={key}", f"--socket={home}/munge",
                 *(f"--{kind}-file={home}/munge.{kind}" for kind in ("pid", "log", "seed")))
        settings = {
            "ClusterName": "test", "SlurmctldHost": "alpha", "SlurmUser": "root",
            "AuthInfo": f"socket={home}/munge", "StateSaveLocation": home / "state",
            "SlurmctldPidFile": home / "controller.pid", "SlurmctldLogFile": home / "controller.log",
            "SlurmdSpoolDir": home / "%n", "SlurmdPidFile": home / "%n.pid", "SlurmdLogFile": home / "%n.log",
            "SlurmdParameters": "config_overrides", "ProctrackType": "proctrack/linuxproc",
            "TmpFS": home / "%n", "TaskPlugin": "task/none", "MailProg": "/bin/true",
            "NodeName": f"{','.join(ADDRESSES)} CPUs={cores}", "PartitionName": "all Nodes=ALL Default=YES"}
        (home / "slurm.conf").write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
        self.environment["SLURM_CONF"] = str(home / "slurm.conf")
        self.run("alpha", "slurmctld")
        for name in ADDRESSES:
            self.run(name, "slurmd")
        wait_for(lambda: self.run("alpha", "sinfo", "--noheader", "--format=%t %D").split() == ["idle", "2"],
                 60)
