// Half of a conduit of unit radius, with one tube low on its mirror plane and one above to the side.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Rectangle(2) = {-2, -2, 0, 2, 4};
Disk(3) = {0, -0.45, 0, 0.22};
Disk(4) = {0.42, 0.25, 0, 0.22};
BooleanDifference(5) = {Surface{1}; Delete;}{Surface{2, 3, 4}; Delete;};
Physical Surface("air") = {5};
MeshSize{PointsOf{Surface{5};}} = 0.12;
Mesh.MeshSizeMax = 0.12;
Mesh.MeshSizeFromCurvature = 20;
Mesh.ElementOrder = 2;
