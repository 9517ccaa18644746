// Two unit squares that share no nodes: one of quadrilaterals, and one of triangles.
For k In {0:1}
  Point(4*k + 1) = {k, 0, 0, 0.3};
  Point(4*k + 2) = {k + 1, 0, 0, 0.3};
  Point(4*k + 3) = {k + 1, 1, 0, 0.3};
  Point(4*k + 4) = {k, 1, 0, 0.3};
  For i In {1:4}
    Line(4*k + i) = {4*k + i, 4*k + i % 4 + 1};
  EndFor
  Curve Loop(k + 1) = {4*k + 1:4*k + 4};
  Plane Surface(k + 1) = {k + 1};
EndFor
Transfinite Curve{1:4} = 4;
Transfinite Surface{1};
Recombine Surface{1};
Physical Surface("first") = {1};
Physical Surface("second") = {2};
Physical Curve("hot") = {4};
Physical Curve("cold") = {6};
Physical Curve("first joint") = {2};
Physical Curve("second joint") = {8};
