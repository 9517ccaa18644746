"""Run by ParaView for `convecta view`: shows the last state of a run, and saves a picture if asked."""

import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple


def chosen_field(source: Any, wanted: str) -> str:
    """By default the first that the run has written, which ParaView's sorted list does not tell."""
    surface = simple.ExtractSurface(source)
    data = simple.servermanager.Fetch(surface).GetPointData()
    names = [data.GetArrayName(i) for i in range(data.GetNumberOfArrays())]
    simple.Delete(surface)
    field = wanted.replace(" ", "_") or str(names[0])
    if field not in names:
        print(f'The run has no field "{wanted}". It has {", ".join(names)}.', flush=True)
        sys.exit(2)
    return field


def show(folder: Path, wanted: str, picture: str) -> None:
    source = simple.OpenDataFile(str(folder / "solution.pvd"))
    field = chosen_field(source, wanted)
    view = simple.GetActiveViewOrCreate("RenderView")
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    source.UpdatePipeline(view.ViewTime)

    information = source.GetDataInformation()
    bounds = information.GetBounds()
    sizes = [high - low for low, high in zip(bounds[::2], bounds[1::2])]
    centre = [low + size / 2 for low, size in zip(bounds[::2], sizes)]
    shown = source
    if sizes[2] > 0:
        outline = simple.Show(source, view)
        outline.SetRepresentationType("Outline")
        outline.AmbientColor = [0.5, 0.5, 0.5]
        shown = simple.Clip(source)
        shown.ClipType.Origin, shown.ClipType.Normal = centre, [0, 0, 1]
    display = simple.Show(shown, view)
    display.NonlinearSubdivisionLevel = 2 if information.GetNumberOfCells() < 20000 else 1
    simple.ColorBy(display, ("POINTS", field))
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    colours = simple.GetColorTransferFunction(field)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    colours.NanColor = [0.88, 0.89, 0.91]
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.RangeLabelFormat = "%.4g"
    bar.Orientation, bar.WindowLocation, bar.ScalarBarLength = "Horizontal", "Lower Center", 0.6

    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    view.OrientationAxesVisibility = sizes[2] > 0
    if picture:
        view.ViewSize = [900, 700]
    simple.Render(view)
    if sizes[2] > 0:
        view.GetActiveCamera().Azimuth(30)
        view.GetActiveCamera().Elevation(25)
        view.ResetCamera()
        display.Ambient, display.Diffuse = 0.5, 0.6
    else:
        display.Ambient, display.Diffuse = 1, 0
        half_height = 0.68 * max(sizes[1], 0.8 * sizes[0] * view.ViewSize[1] / view.ViewSize[0])
        view.InteractionMode, view.CameraParallelProjection, view.CameraParallelScale = "2D", 1, half_height
        view.CameraFocalPoint = [centre[0], centre[1] - 0.15 * half_height, 0]
        view.CameraPosition = [*view.CameraFocalPoint[:2], 4 * half_height]
    simple.Render(view)
    if picture and not simple.SaveScreenshot(picture, view):
        sys.exit(f"Cannot write {picture}.")


show(Path(os.environ["CONVECTA_VIEW_FOLDER"]), os.environ["CONVECTA_VIEW_FIELD"],
     os.environ["CONVECTA_VIEW_PICTURE"])
