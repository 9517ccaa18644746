// A rod in a sleeve of air, and around that the air with the coil. The two share no nodes.
Macro AddRectangle
  p = newp;
  Point(p) = {x0, y0, 0, h};
  Point(p + 1) = {x1, y0, 0, h};
  Point(p + 2) = {x1, y1, 0, h};
  Point(p + 3) = {x0, y1, 0, h};
  c = newc;
  For i In {0:3}
    Line(c + i) = {p + i, p + (i + 1) % 4};
  EndFor
  loop = newll;
  Curve Loop(loop) = {c:c + 3};
Return

x0 = 0.025; x1 = 0.045; y0 = -0.01; y1 = 0.01; h = 0.005;
Call AddRectangle;
coil = loop;
x0 = 0.0225; x1 = 0.1; y0 = -0.08; y1 = 0.08; h = 0.03;
Call AddRectangle;
Plane Surface(101) = {coil};
Plane Surface(102) = {loop, coil};
Transfinite Curve{c + 3} = 20 Using Bump 4;
Physical Curve("fixed side") = {c + 3};
Physical Curve("far") = {c:c + 2};

Point(201) = {0, -0.16, 0};
Point(202) = {0.02, -0.16, 0};
Point(203) = {0.0225, -0.16, 0};
Line(201) = {201, 202};
Line(202) = {202, 203};
Transfinite Curve{201} = 6 Using Progression 0.7;
Transfinite Curve{202} = 2;
rod[] = Extrude {0, 0.25, 0} {Curve{201}; Layers{50}; Recombine;};
sleeve[] = Extrude {0, 0.25, 0} {Curve{202}; Layers{50}; Recombine;};
Physical Surface("coil") = {101};
Physical Surface("air") = {102};
Physical Surface("rod") = {rod[1]};
Physical Surface("sleeve") = {sleeve[1]};
Physical Curve("sliding side") = {sleeve[2]};
Physical Curve("ends") = {201, 202, rod[0], sleeve[0]};
