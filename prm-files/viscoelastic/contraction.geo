// Half of a 4:1 contraction. The narrow part has the half-width 1, and starts at x = 0.
Point(1) = {-20, 0, 0};  Point(2) = {0, 0, 0};  Point(3) = {20, 0, 0};
Point(4) = {-20, 1, 0};  Point(5) = {0, 1, 0};  Point(6) = {20, 1, 0};
Point(7) = {-20, 4, 0};  Point(8) = {0, 4, 0};

Line(1) = {2, 1};  Line(2) = {5, 4};  Line(3) = {8, 7};  Line(4) = {2, 3};  Line(5) = {5, 6};
Line(6) = {4, 1};  Line(7) = {5, 2};  Line(8) = {6, 3};  Line(9) = {4, 7};  Line(10) = {5, 8};

Curve Loop(1) = {-1, -7, 2, 6};  Curve Loop(2) = {4, -8, -5, 7};  Curve Loop(3) = {-2, 10, 3, -9};
For block In {1:3}
  Plane Surface(block) = {block};
EndFor

Transfinite Curve{1:5} = 11 Using Progression 1.45;
Transfinite Curve{6:8} = 4 Using Progression 1.4;
Transfinite Curve{9, 10} = 11 Using Bump 0.3;
Transfinite Surface{1:3};
Recombine Surface{1:3};

Physical Curve("inlet") = {6, 9};
Physical Curve("outlet") = {8};
Physical Curve("wide wall") = {3};
Physical Curve("narrow wall") = {5, 10};
Physical Curve("centreline") = {1, 4};
Physical Surface("fluid") = {1:3};
