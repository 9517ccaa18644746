"""The VTU files of a run, for other libraries."""

import re
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy

from .errors import ConvectaError


def list_frames(folder: Path) -> list[tuple[float, Path]]:
    """The time and the file of each."""
    if not (folder / "solution.pvd").exists():
        raise ConvectaError(f"{folder} has no fields. They need Output/Format = vtu.")
    return [(float(frame.attrib["timestep"]), folder / frame.attrib["file"])
            for frame in ElementTree.parse(folder / "solution.pvd").iter("DataSet")]


def in_old_order(hexahedra: Any) -> Any:
    """Version 2.2 of the format has swapped the last two edges of a Lagrange hexahedron."""
    on_an_edge = round(hexahedra.shape[1] ** (1 / 3)) - 2
    first = 8 + 10 * on_an_edge
    edges = slice(first, first + 2 * on_an_edge)
    hexahedra[:, edges] = numpy.roll(hexahedra[:, edges], on_an_edge, axis=1)
    return hexahedra


def read_pieces(path: Path) -> list[Any]:
    """One mesh for each rank. meshio reads neither version 2.2, nor the cells of several pieces."""
    import meshio
    text = path.read_bytes()
    head = text[:text.index(b"<Piece")]
    meshes = []
    with tempfile.TemporaryDirectory() as folder:
        single = Path(folder) / "piece.vtu"
        for piece in re.findall(rb"<Piece.*?</Piece>", text, re.S):
            single.write_bytes(head.replace(b'version="2.2"', b'version="0.1"') + piece
                               + b"</UnstructuredGrid></VTKFile>")
            meshes.append(meshio.read(single))
            if b'version="2.2"' in head:
                for block in meshes[-1].cells:
                    block.data = in_old_order(block.data)
    return meshes


def read_with_meshio(frame: Path) -> Any:
    import meshio
    meshes = [mesh for file in ElementTree.parse(frame).iter("Piece")
              for mesh in read_pieces(frame.parent / file.attrib["Source"])]
    blocks: dict[tuple[str, int], list[Any]] = {}
    offset = 0
    for mesh in meshes:
        for block in mesh.cells:
            blocks.setdefault((block.type, block.data.shape[1]), []).append(block.data + offset)
        offset += len(mesh.points)
    return meshio.Mesh(numpy.concatenate([mesh.points for mesh in meshes]),
                       [(shape, numpy.concatenate(cells)) for (shape, _), cells in blocks.items()],
                       {name: numpy.concatenate([mesh.point_data[name] for mesh in meshes])
                        for name in meshes[0].point_data})
