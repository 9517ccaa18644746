// Turek and Hron's channel, with a cylinder and the flag behind it. h is the size of the cells on the flag.
DefineConstant[ h = 0.01 ];

root = 0.2 + Sqrt(0.05^2 - 0.01^2);
Point(1) = {0, 0, 0, 4*h};          Point(2) = {2.5, 0, 0, 12*h};
Point(4) = {0, 0.41, 0, 4*h};       Point(3) = {2.5, 0.41, 0, 12*h};
Point(5) = {root, 0.19, 0, h/4};    Point(6) = {0.6, 0.19, 0, h/8};
Point(8) = {root, 0.21, 0, h/4};    Point(7) = {0.6, 0.21, 0, h/8};
Point(9) = {0.2, 0.2, 0};           Point(10) = {0.15, 0.2, 0, h};
Point(11) = {0.42, 0.19, 0, h};     Point(12) = {0.42, 0.21, 0, h};
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
EndFor
Line(5) = {5, 11};    Line(6) = {11, 6};    Line(7) = {6, 7};    Line(8) = {7, 12};    Line(9) = {12, 8};
Circle(10) = {8, 9, 10};    Circle(11) = {10, 9, 5};    Circle(12) = {8, 9, 5};
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:11};
Curve Loop(3) = {5:9, 12};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {3};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {10:12};
Physical Curve("skin") = {5:9};
Physical Surface("fluid") = {1};
Physical Surface("flag") = {2};
Mesh.ElementOrder = 2;
