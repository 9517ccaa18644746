// Half of a box with a bubble.
DefineConstant[h = 0.04];
Point(1) = {0.5, 0, 0, 3*h};
Point(2) = {1, 0, 0, 3*h};
Point(3) = {1, 2, 0, 3*h};
Point(4) = {0.5, 2, 0, 3*h};
Point(5) = {0.5, 0.75, 0, h};
Point(6) = {0.75, 0.5, 0, h};
Point(7) = {0.5, 0.25, 0, h};
Point(8) = {0.5, 0.5, 0, h};
For i In {1:4}
  Line(i) = {i, i + 1};
EndFor
Circle(5) = {5, 8, 6};
Circle(6) = {6, 8, 7};
Line(7) = {7, 1};
Line(8) = {5, 7};
Curve Loop(1) = {1:7};
Curve Loop(2) = {8, -6, -5};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Surface("liquid") = {1};
Physical Surface("bubble") = {2};
Physical Curve("ends") = {1, 3};
Physical Curve("sides") = {2, 4, 7, 8};
Physical Curve("skin") = {5, 6};
Mesh.ElementOrder = 2;
