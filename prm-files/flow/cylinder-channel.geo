// The channel of cylinder-flow.prm in second-order triangles. The case gives D, H and the size h.
DefineConstant[ D = 0.1, H = 0.41, h = 0.04 ];

Point(1) = {0, 0, 0, h};    Point(2) = {2.2, 0, 0, 2*h};
Point(4) = {0, H, 0, h};    Point(3) = {2.2, H, 0, 2*h};
Point(5) = {0.2, 0.2, 0};
For i In {0:3}
  Point(6 + i) = {0.2 + D/2*Cos(i*Pi/2), 0.2 + D/2*Sin(i*Pi/2), 0, h/3};
EndFor
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {5:8};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 2;
