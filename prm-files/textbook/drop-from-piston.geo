// A piston, a reservoir, and a plate whose orifice has a radius of 1 and holds half a drop.
h = 0.5;
Point(1) = {0, -2.5, 0, h};
Point(2) = {3, -2.5, 0, h};
Point(3) = {3, -2, 0, h};
Point(4) = {0, -2, 0, h};
Point(5) = {3, -0.5, 0, h};
Point(6) = {1, -0.5, 0, h/2};
Point(7) = {1, 0, 0, h/2};
Point(8) = {0, 1, 0, h/2};
Point(9) = {3, 0, 0, h};
Point(10) = {0, 0, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Line(5) = {3, 5};
Line(6) = {5, 6};
Line(7) = {6, 7};
Circle(8) = {7, 10, 8};
Line(9) = {8, 4};
Line(10) = {5, 9};
Line(11) = {9, 7};
Curve Loop(1) = {1:4};
Curve Loop(2) = {-3, 5:9};
Curve Loop(3) = {10, 11, -7, -6};
For k In {1:3}
  Plane Surface(k) = {k};
EndFor
Physical Surface("piston") = {1};
Physical Surface("liquid") = {2};
Physical Surface("plate") = {3};
Physical Curve("back") = {1};
Physical Curve("bore") = {2, 5};
Physical Curve("wetted") = {3, 6, 7};
Physical Curve("skin") = {8};
Physical Curve("rim") = {10};
Mesh.ElementOrder = 2;
