"""Draws the README's picture:  xvfb-run -a pvpython tools/render_cavity.py solution.pvd OUT.png"""

import sys

from paraview import simple


def main(solution: str, picture: str) -> None:
    view = simple.CreateView("RenderView", ViewSize=[1100, 480], OrientationAxesVisibility=0,
                             UseColorPaletteForBackground=0, Background=[1, 1, 1])
    source = simple.Tessellate(simple.OpenDataFile(solution), MaximumNumberofSubdivisions=3,
                               ChordError=1e-9, FieldError=[1e-9, 1e-9, 1e-9], OutputDimension=2)
    for shift, field, preset in ((0, "temperature", "Cool to Warm"),
                                 (1.35, "velocity", "Viridis (matplotlib)")):
        display = simple.Show(simple.PassArrays(source, PointDataArrays=[field]), view,
                              Position=[shift, 0, 0])
        simple.ColorBy(display, ("POINTS", field))
        colours = simple.GetColorTransferFunction(field)
        colours.ApplyPreset(preset, True)
        display.RescaleTransferFunctionToDataRange()
        display.SetScalarBarVisibility(view, True)
        bar = simple.GetScalarBar(colours, view)
        bar.WindowLocation, bar.Position = "Any Location", [0.41 + 0.37 * shift, 0.2]
        bar.ScalarBarLength, bar.ComponentTitle, bar.RangeLabelFormat = 0.6, "", "%.3g"
        bar.TitleColor = bar.LabelColor = [0, 0, 0]
    lines = simple.Contour(source, ContourBy="temperature", Isosurfaces=[i / 10 for i in range(1, 10)])
    simple.Show(lines, view, ColorArrayName=[None, ""], DiffuseColor=[0, 0, 0], Position=[0, 0, 0.01])
    simple.Render(view)
    view.CameraParallelProjection, view.CameraParallelScale = 1, 0.59
    view.CameraFocalPoint, view.CameraPosition = [1.32, 0.5, 0], [1.32, 0.5, 5]
    simple.SaveScreenshot(picture, view)


if __name__ == "__main__":
    main(*sys.argv[1:])
