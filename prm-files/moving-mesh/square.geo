// The square from -1 to 1 in unstructured triangles, with N edges on each side.
DefineConstant[ N = 28 ];

Point(1) = {-1, -1, 0, 2/N};    Point(2) = {1, -1, 0, 2/N};
Point(4) = {-1, 1, 0, 2/N};     Point(3) = {1, 1, 0, 2/N};
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
EndFor
Transfinite Curve{1:4} = N + 1;
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("sides") = {1:4};
Physical Surface("square") = {1};
Mesh.Algorithm = 5;
