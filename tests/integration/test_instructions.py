"""The program names the instructions that it is built for, and a processor without them is told so."""

import platform
import re

import pytest

from harness import BUILD, CAVITY

OLDEST_PROCESSOR = ["qemu-x86_64", "-cpu", "qemu64"]
NAMES = {"": "portable", "x86-64-v2": "x86-64-v2 (SSE4.2)", "sandybridge": "x86-64-v2 with AVX",
         "x86-64-v3": "x86-64-v3 (AVX2)", "x86-64-v4": "x86-64-v4 (AVX-512)"}

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="Only x86-64 has a choice.")


def instructions_of_plugins():
    flags = (BUILD / "lib/convecta/plugin-flags").read_text()
    return NAMES["".join(re.findall(r"-march=([\w-]+)", flags))]


def test_the_version_names_the_instructions_that_plugins_are_compiled_for(run):
    line = re.fullmatch(r"Convecta [\d.]+ - instructions: (.*)\n", run.program("--version").stdout)
    assert line[1] == instructions_of_plugins()


def test_an_old_processor_runs_the_program_or_is_told_why_not(run):
    if instructions_of_plugins() == "portable":
        assert "portable" in run.program("--version", launcher=OLDEST_PROCESSOR).stdout
    else:
        message = run.program("--version", launcher=OLDEST_PROCESSOR, status=3).stderr
        assert f"built for {instructions_of_plugins()}, which this processor lacks" in message


def test_a_plugin_for_instructions_that_the_processor_lacks_is_refused(run):
    if instructions_of_plugins() == NAMES["x86-64-v4"]:
        pytest.skip("The emulator has no AVX-512 for the program itself.")
    library = run.folder / "libwide.so"
    library.write_bytes((BUILD / "lib/convecta/libgas.so").read_bytes()
                        + b"\0CONVECTA_NEEDS=x86-64-v4 (AVX-512)\0")
    process = run.program(CAVITY, f"--set=Additional shared libraries={library}",
                          launcher=["qemu-x86_64", "-cpu", "Haswell"], status=2)
    assert "built for x86-64-v4 (AVX-512), which this processor lacks" in process.stderr
