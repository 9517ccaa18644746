"""Meshes of all formats and shapes give their volume, their names, and a linear field."""

import random
import subprocess
from math import log, pi
from xml.etree import ElementTree

import meshio
import netCDF4
import numpy
import pytest
from pytest import approx

from harness import CASES, ENVIRONMENT, ROOT, at, command, error, model, on
from mesh_cases import Report, linear_field, write_mesh

AWKWARD = ROOT / "tests/fixtures/awkward"
SAMPLES = ROOT / "tests/fixtures/samples"
DISC = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.45;\n"""
NAMED_DISC = DISC + """Physical Curve("rim", 4) = {1}; Physical Surface("body", 7) = {1};\n"""
ROD = """Physical Volume("body", 7) = {1}; Physical Surface("rim", 4) = {%d};\n"""
LAYERS = "Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }\n" + ROD % 2
SHAPES = {
    "triangles": NAMED_DISC, "quadrilaterals": NAMED_DISC + "Recombine Surface{1};\n",
    "tetrahedra": DISC + "Extrude {0, 0, 1} { Surface{1}; }\n" + ROD % 2,
    "prisms": DISC + LAYERS,
    "hexahedra": DISC + "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 3;\n" + LAYERS}
SECOND_ORDER = "Mesh.ElementOrder = 2;\n"


@pytest.mark.parametrize("name, area, regions, boundaries, note", [
    ("quad9.msh", 1, {"7": 1}, {}, "9 nodes"), ("mixed_orientation.msh", 2, {}, {}, "turned over: 1"),
    ("interior_line.msh", 2, {}, {"5": 1}, "1 inside"), ("two_groups.msh", 1, {}, {"1": 1, "2": 1}, ""),
    ("name_colon.msh", 1, {"solid": 1}, {"inlet:1": 1}, ""), ("xz_plane.msh", 1, {}, {}, "z became y"),
    ("unused_node_tri.msh", 1, {}, {}, "dropped: 1"), ("comment_in_elements.inp", 2, {}, {}, "2 x"),
    ("named_surfaces.inp", 1, {}, {"INLET": 1, "OUTLET": 1}, ""), ("node_output.inp", 1, {}, {}, "1 x"),
    ("blank_line.inp", 1, {}, {}, "1 x"), ("v20.vtk", 1, {}, {}, "1 x"),
    ("triangles.inp", 1, {}, {}, "2 x triangle")])
def test_an_awkward_file_is_read(run, name, area, regions, boundaries, note):
    report = Report(run, AWKWARD / name)
    assert report.volume == approx(area) and note in report.text
    assert regions.items() <= report.regions.items() and boundaries.items() <= report.boundaries.items()


@pytest.mark.parametrize("name, places", [
    ("named_surfaces.inp", {"INLET": 0, "outlet": 1}), ("two_groups.msh", {"1": 0, "2": 0}),
    ("name_colon.msh", {"inlet:1": 0}), ("interior_line.msh", {"5": 1})])
def test_a_name_of_a_file_can_be_used(run, name, places):
    result = run(linear_field(AWKWARD / name, 2, {
        "Postprocess": {f"x {label}": on(label, "mean", Expression="x") for label in places}}), ranks=2)
    assert {label: result[f"x {label}"] for label in places} == approx(places)


def test_a_line_inside_a_region_takes_a_condition(run):
    result = run(linear_field(AWKWARD / "interior_line.msh", 2, {
        "Mesh": {"Global refinements": 2, "Boundaries": {"ends": "abs(x - 1) > 0.99"}},
        "Boundary conditions": {"all": on("ends", "temperature", Value=0),
                                "wire": on(5, "heat flux", Value=6)},
        "Postprocess": {"error": error("temperature", "3 - 3*abs(x - 1)"),
                        "across": on(5, "integral", Expression="normal_x")}}), ranks=3)
    assert [result["error"], result["across"]] == approx([0, 1], abs=1e-11)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [
    pytest.param("Mesh.MshFileVersion = 2.2; Mesh.SecondOrderIncomplete = 1;", marks=pytest.mark.full),
    "Mesh.Binary = 1;"])
def test_second_order_cells_stay_curved_under_refinement(run, shape, options):
    path = write_mesh(run.folder, SHAPES[shape] + SECOND_ORDER + options).rename(run.folder / "no.vtk")
    report = Report(run, path)
    assert [report.volume, report.regions["body"], report.boundaries["rim"]] == approx(
        [pi, pi, 2 * pi], rel=3e-4)
    result = run(linear_field(path, report.dimension, {"Mesh": {"Global refinements": 1}}), ranks=2)
    assert result["error"] < 1e-9 and result["volume"] == approx(report.volume, rel=1e-11)


@pytest.mark.parametrize("shape", SHAPES)
def test_other_formats_agree_with_gmsh(run, shape):
    script = SHAPES[shape] + SECOND_ORDER + "Mesh.SecondOrderIncomplete = 1;"
    volume = Report(run, write_mesh(run.folder, script)).volume
    for name in ("mesh.inp", "mesh.vtk"):
        assert Report(run, write_mesh(run.folder, script, name)).volume == approx(volume, rel=1e-11)


@pytest.mark.parametrize("shape", ["triangles", "hexahedra"])
@pytest.mark.parametrize("name, options", [
    ("a.vtu", {}), ("a.vtu", {"binary": False}), ("a.vtk", {}), ("a.vtu", {"header_type": "UInt64"})])
def test_vtk_files_keep_their_numbers(run, shape, name, options):
    path = write_mesh(run.folder, SHAPES[shape] + SECOND_ORDER)
    mesh = meshio.read(path)
    meshio.Mesh(mesh.points, mesh.cells, cell_data=mesh.cell_data).write(run.folder / name, **options)
    original, copy = Report(run, path), Report(run, run.folder / name)
    assert [copy.regions["7"], copy.boundaries["4"]] == approx(
        [original.volume, original.boundaries["rim"]], rel=1e-9)


def write_exodus(path):
    """Two unit cubes along x. The second is a hexahedron that is collapsed to half of one."""
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.setncatts({"api_version": numpy.float32(5.1), "version": numpy.float32(5.1), "title": "t",
                        "floating_point_word_size": 8, "file_size": 0})

        def add(name, kind, dimensions, values):
            values = numpy.array(values, kind)
            for dimension, size in zip(dimensions, values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            file.createVariable(name, kind, dimensions)[:] = values
            return file[name]

        for name, size in {"num_elem": 2, "len_string": 33, "time_step": None}.items():
            file.createDimension(name, size)
        add("coord", "f8", ["num_dim", "num_nodes"], [[0, 1, 1, 0, 2] * 2, [0, 0, 1, 1, 0] * 2,
                                                      [0] * 5 + [1] * 5])
        for prefix, count, names in [("eb", "num_el_blk", ["steel", ""]), ("ss", "num_side_sets", ["end"])]:
            add(f"{prefix}_status", "i4", [count], [1] * len(names))
            add(f"{prefix}_prop1", "i4", [count], [10, 20][:len(names)]).setncattr("name", "ID")
            add(f"{prefix}_names", "S1", [count, "len_name"], [list(n.ljust(33, "\0")) for n in names])
        for i, nodes in enumerate([[1, 2, 3, 4, 6, 7, 8, 9], [2, 5, 3, 3, 7, 10, 8, 8]], 1):
            add(f"connect{i}", "i4", [f"num_el_in_blk{i}", f"num_nod_per_el{i}"], [nodes]).elem_type = "HEX8"
        add("elem_ss1", "i4", ["num_side_ss1"], [1])
        add("side_ss1", "i4", ["num_side_ss1"], [4])
    return path


def test_exodus_blocks_and_side_sets_keep_their_names(run):
    result = run(linear_field(write_exodus(run.folder / "mesh.e"), 3, {
        "Mesh": {"Scale": 2}, "Postprocess": {"steel": model("integral", Expression=1, Regions="steel"),
                                              "end": on("end", "integral", Expression="1 + x")}}), ranks=2)
    assert [result[name] for name in ("volume", "steel", "end", "error")] == approx([12, 8, 4, 0], abs=1e-11)


def test_abaqus_instances_are_placed(run):
    report = Report(run, SAMPLES / "abaqus/1.inp")
    assert "(0, -7, 0) to (2, 1, 1)" in report.text
    assert [report.regions["Mild steel"], report.boundaries["Ends"], report.boundaries["Floor"]] == [4, 2, 2]


def test_format_2_keeps_groups_that_share_an_entity_or_a_cell(run):
    nodes = "".join(f"{i + 1} {i % 3} {i // 3} 0\n" for i in range(6))
    (run.folder / "a.msh").write_text(
        f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n{nodes}$EndNodes\n$Elements\n3\n"
        "1 3 2 5 1 1 2 5 4\n2 3 2 6 1 2 3 6 5\n3 3 2 7 1 2 3 6 5\n$EndElements\n")
    report = Report(run, run.folder / "a.msh")
    assert (report.volume, report.regions) == (2, {"5": 1, "6": 1, "7": 1})


def test_a_script_gets_the_constants(run):
    (run.folder / "a é.geo").write_text("DefineConstant[R = 1];" + NAMED_DISC.replace("0, 1}", "0, R}"))
    assert "(2, " in Report(run, run.folder / "a é.geo", "--set", "R=2").text
    assert run(CASES / "flow/cylinder-flow-gmsh.prm", ranks=2)["drag"] == approx(5.57953523, rel=1e-3)


@pytest.mark.parametrize("script, surface, volume", [
    (NAMED_DISC, model("sphere", Center="0, 0"), pi),
    (SHAPES["tetrahedra"], model("cylinder", Center="0, 0, 9", Axis="0, 0, 2"), pi),
    ('SetFactory("OpenCASCADE"); Sphere(1) = {1, 0, 0, 1}; Mesh.MeshSizeMin = 0.6;' + ROD % 1,
     model("sphere", Center="1, 0, 0"), 4 * pi / 3),
    ('SetFactory("OpenCASCADE"); Torus(1) = {0, 0, 0, 2, 1}; Mesh.MeshSizeMin = 0.9;' + ROD % 1,
     model("torus", Center="0, 0, 0", Axis="0, 0, 1", Major_radius=2, Radius=1), 4 * pi**2)],
    ids=["circle", "cylinder", "sphere", "torus"])
def test_curved_boundaries_give_the_true_volume(run, script, surface, volume):
    (run.folder / "a.geo").write_text(script)
    result = run(linear_field("a.geo", 2 if script is NAMED_DISC else 3, {
        "Mesh": {"Curved boundaries": {"rim": surface | {"Boundaries": "rim"}}},
        "Adaptivity": {"Cycles": 1}, "Postprocess": {"error": None}}), ranks=2)
    assert result["volume"] == approx(volume, rel=1e-9)


def test_a_transform_stretches_a_curved_boundary(run):
    (run.folder / "a.geo").write_text(NAMED_DISC)
    plain, stretched = (run(linear_field("a.geo", 2, {
        "Mesh": {"Curved boundaries": {"rim": on("rim", "sphere", Center="0, 0")}, "Transform": transform},
        "Adaptivity": {"Cycles": 1}, "Postprocess": {"error": None}}), ranks=2)["volume"]
        for transform in (None, "3*x + y, y"))
    assert stretched == approx(3 * plain, rel=1e-7)


def test_split_cells_are_adapted_in_h_and_p(run):
    (run.folder / "a.geo").write_text(
        'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.2};'
        "BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; }; Mesh.MeshSizeMin = 0.3;")
    sides = {"inner": "x^2 + y^2 < 0.1", "outer": "x^2 + y^2 > 0.5"}
    result = run(linear_field("a.geo", 2, {
        "Mesh": {"Boundaries": sides,
                 "Curved boundaries": {side: on(side, "sphere", Center="0, 0") for side in sides}},
        "Boundary conditions": {"all": {"Value": "x^2 + y^2 < 0.1"}},
        "Adaptivity": {"Strategy": "hp", "Goal": "Q", "Tolerance": 1e-9},
        "Postprocess": {"Q": on("outer", "heat flow"), "T": at("0, 0.5", "temperature")}}), ranks=3)
    assert result["Q"] == approx(2 * pi / log(5), rel=2e-9)


def test_the_view_of_a_mesh_keeps_names_as_text(run):
    path = write_mesh(run.folder, NAMED_DISC.replace("rim", "<a>&b, c"))
    report = Report(run, path, "--output", "view.vtu")
    arrays = ElementTree.parse(run.folder / "view.vtu").findall(".//CellData/DataArray")
    assert [array.get("Name") for array in arrays] == ["region 7 = body", "boundary 4 = <a>&b_ c"]
    assert Report(run, run.folder / "view.vtu").volume == approx(report.volume)


@pytest.mark.parametrize("kind", ["text", "binary", "exodus"])
def test_a_damaged_file_never_takes_the_program_down(run, kind):
    path = (write_exodus(run.folder / "mesh.e") if kind == "exodus" else
            write_mesh(run.folder, NAMED_DISC + f"Mesh.Binary = {int(kind == 'binary')};"))
    data, generator = path.read_bytes(), random.Random(kind)
    for trial in range(6):
        place = generator.randrange(len(data))
        path.write_bytes(data[:place] + (b"\x7f9" + data[place + 2:] if trial % 2 else b""))
        process = subprocess.run([*command(1), "mesh", path], env=ENVIRONMENT, capture_output=True,
                                 timeout=60)
        assert process.returncode in (0, 2), process.stderr
