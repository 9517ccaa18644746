"""The examples, the list of all entries, shell completion, and the commands in the manual."""

import json
import re
import subprocess

import pytest

from harness import BUILD, CASES, ENVIRONMENT, ROOT


def test_every_example_is_listed_and_copied_with_all_that_it_needs(run):
    names = re.findall(r"^  (\S+) +\S", run.program("examples").stdout, re.M)
    assert names == sorted(str(path.relative_to(CASES).with_suffix("")) for path in CASES.rglob("*.prm"))
    for name in ("die-swell-ptt", "flow/cylinder-flow-gmsh", "tabulated-wall"):
        run.program("examples", name, "--output", "copies")
        assert "valid" in run.program(f"copies/{name.split('/')[-1]}.prm", "--validate").stdout


def test_an_example_overwrites_nothing(run):
    (run.folder / "cylinder-channel.geo").write_text("mine")
    assert "already" in run.program("examples", "cylinder-flow-gmsh", status=2).stderr
    assert [file.read_text() for file in run.folder.iterdir()] == ["mine"]
    assert "low-mach/heated-cavity" in run.program("examples", "heated-cavity", status=2).stderr
    assert "lid-cavity" in run.program("examples", "lid-cavty", status=2).stderr


def test_the_json_has_every_entry_of_the_kernel_and_the_models(run):
    dump = json.loads(run.program("--json").stdout)
    names = {entry["name"] for entries in dump["sections"].values() for entry in entries}
    names |= {entry["name"] for model in dump["models"] for entry in model["entries"]}
    sources = "".join(path.read_text() for path in (ROOT / "framework").rglob("*.cc"))
    calls = "number|optional_number|integer|flag|choice|text|list|numbers|path"
    read = set(re.findall(rf'\.(?:{calls})\(\s*"([A-Z][^"/]*)"', sources))
    assert len(read) > 60 and not read - names
    carreau = next(model for model in dump["models"] if model["name"] == "carreau")
    index = next(entry for entry in carreau["entries"] if entry["name"] == "Index")
    assert index["default"] is None and index["type"] == "expression"
    assert {"name": "Modes", "default": "4", "minimum": 1}.items() <= dump["sections"]["Stability"][1].items()


@pytest.mark.parametrize("words, expected", [
    (["stu"], ["study"]), (["a.prm", "--val"], ["--validate"]), (["--describe", "power"], ["power\\ law"]),
    (["examples", "flow/lid-ca"], ["flow/lid-cavity"]), (["a.prm", "--set", "R"], ["Ra="]),
    (["$"], ["\\$\\(touch\\ gone\\).prm"])])
def test_completion(run, words, expected):
    (run.folder / "a.prm").write_text("subsection Constants\n  set Ra = 1\nend\nset Rest = 2\n")
    (run.folder / "$(touch gone).prm").touch()
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _convecta; '
    script += 'printf "%s\\n" "${COMPREPLY[@]}"'
    output = subprocess.run(["bash", "-c", script, ROOT / "share/completion.bash", BUILD / "convecta",
                             *words],
                            cwd=run.folder, env=ENVIRONMENT, text=True, capture_output=True).stdout
    assert output.splitlines() == expected and not (run.folder / "gone").exists()


def test_view_refuses_what_it_cannot_show(run):
    assert "no solution.pvd" in run.program("view", ".", "--png", "a.png", status=2).stderr
    (run.folder / "solution.pvd").touch()
    assert "must end in .png" in run.program("view", ".", "--png", "solution.pvd", status=2).stderr
    bare = {"PATH": "/nowhere", "OMPI_MCA_plm_rsh_agent": "/bin/false"}
    process = run.program("view", ".", "--png", "a.png", status=3, environment=bare)
    assert "needs the packages" in process.stderr
