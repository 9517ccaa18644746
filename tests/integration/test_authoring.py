"""The author's path: new-plugin, compilation on demand, refusals, and the manual's code."""

import re
import subprocess

import pytest

from harness import BUILD, ROOT
from small_cases import conduction

KINDS = ["material", "polymer", "physics", "boundary", "postprocessor", "preconditioner", "plasticity"]

# It needs only the lightest header, and so compiles in a moment.
EMPTY_PLUGIN = """#include <convecta/plugin.h>
#include "name.h"
namespace convecta { class Parameters {}; }
struct Empty : convecta::Plugin {
  static constexpr const char *kind = "physics";
  using Input = convecta::Parameters;
  explicit Empty(Input &) {}
};
CONVECTA_PLUGIN(Empty, NAME, "Nothing.");
"""


def write_plugin(run, name, file="empty.cc"):
    (run.folder / "name.h").write_text(f'#define NAME "{name}"\n')
    (run.folder / file).write_text(EMPTY_PLUGIN)
    return conduction({"Additional shared libraries": file})


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_plugin_passes_its_case(run, kind):
    run.program("new-plugin", kind, "Real-Thing")
    cache = {"CONVECTA_CACHE": str(run.folder / "cache")}
    result = run(run.folder / "real_thing.prm", ranks=2, environment=cache)
    assert ": ok" in result.out and result.err.count("Compiling") == 1
    assert "warning" not in result.err
    assert run(run.folder / "real_thing.prm", "--check-jacobian", environment=cache).err == ""


@pytest.mark.parametrize("kind, name, cause", [
    ("materail", "a", '"material"'), ("material", "../a", "letters"), ("material", 'a"b', "letters"),
    ("physics", "mine", "already a file")])
def test_a_bad_request_writes_nothing(run, kind, name, cause):
    (run.folder / "mine.prm").write_text("mine")
    assert cause in run.program("new-plugin", kind, name, status=2).stderr
    assert [file.read_text() for file in run.folder.iterdir()] == ["mine"]


def test_a_new_plugin_may_have_the_name_of_a_built_in_one(run):
    assert "takes its place" in run.program("new-plugin", "material", "houska").stdout
    assert (run.folder / "houska.cc").exists()


def test_a_source_is_compiled_again_only_when_it_or_its_header_changes(run):
    def listing(name):
        return run(write_plugin(run, name, "a $b 'c.cc"), "--list",
                   environment={"CONVECTA_CACHE": str(run.folder / "cache")})
    first, again, changed = listing("first name"), listing("first name"), listing("second name")
    assert ["Compiling" in result.err for result in (first, again, changed)] == [True, False, True]
    assert "first name" in again.out and "second name" in changed.out


def test_a_compiler_error_is_shown_once(run):
    case = write_plugin(run, "fine")
    (run.folder / "empty.cc").write_text("\nint f() { return absent; }\n")
    message = run(case, status=2, ranks=2).err
    assert len(re.findall(r"empty.cc:2:\d+: error: .absent", message)) == 1


def test_two_plugins_of_the_user_cannot_share_a_name(run):
    write_plugin(run, "Heat-Transfer", "other.cc")
    case = write_plugin(run, "Heat-Transfer") | {"Additional shared libraries": "empty.cc, other.cc"}
    assert "already a physics model" in run(case, status=2).err


@pytest.mark.parametrize("fault, cause", [("version", "another version"), ("flavour", "deal.II")])
def test_a_library_for_another_kernel_is_refused(run, fault, cause):
    write_plugin(run, "foreign")
    flags = BUILD / "lib/convecta/plugin-flags"
    header = (BUILD / "include/convecta/interface_version.h").read_text()
    options = []
    if fault == "version":
        header = '#define CONVECTA_HEADER_HASH "0123"\n'
    else:
        options = ["-UDEBUG" if "-DDEBUG" in flags.read_text() else "-DDEBUG"]
    (run.folder / "convecta").mkdir()
    (run.folder / "convecta/interface_version.h").write_text(header)
    subprocess.run(["c++", f"@{flags}", *options, "-I.", "empty.cc", "-o", "empty.so"],
                   cwd=run.folder, check=True)
    assert cause in run(conduction({"Additional shared libraries": "empty.so"}), status=2).err


@pytest.mark.parametrize("kind", KINDS)
def test_a_tutorial_shows_the_code_that_is_tested(kind):
    source = (ROOT / f"doc/examples/my_{kind}.cc").read_text()
    blocks = re.findall("```cpp\n(.*?)```", (ROOT / f"doc/tutorials/{kind}.md").read_text(), re.S)
    assert blocks == [source]


def test_the_model_reference_is_current(run):
    assert run.program("--reference").stdout == (ROOT / "doc/models.md").read_text(), (
        "Run: build/convecta --reference > doc/models.md")
