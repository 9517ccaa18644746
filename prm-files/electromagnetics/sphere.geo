// The part of a unit sphere, and of the air around it, where all coordinates are positive.
DefineConstant[ dim = 2, h = 0.1, far = 100 ];
SetFactory("OpenCASCADE");

If (dim == 2)
  Disk(1) = {0, 0, 0, 1};
  Disk(2) = {0, 0, 0, far};
  Rectangle(3) = {0, 0, 0, 2*far, 2*far};
  BooleanIntersection(4) = { Surface{1}; Delete; }{ Surface{3}; };
  BooleanIntersection(5) = { Surface{2}; Delete; }{ Surface{3}; Delete; };
  BooleanFragments{ Surface{4, 5}; Delete; }{}
  Physical Surface("iron") = {4};
  Physical Surface("air") = {5};
Else
  Sphere(4) = {0, 0, 0, 1, 0, Pi/2, Pi/2};
  Sphere(5) = {0, 0, 0, far, 0, Pi/2, Pi/2};
  BooleanFragments{ Volume{4, 5}; Delete; }{}
  Physical Volume("iron") = {4};
  Physical Volume("air") = {5};
EndIf

Field[1] = MathEval;
Field[1].F = Sprintf("%g*max(1, (x^2 + y^2 + z^2)^0.6)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.ElementOrder = 2;
