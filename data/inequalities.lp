\ The paper's inequality form: free integer variables, one row more than columns, small minors.
Maximize
 value: 5 x + 11 y + 9 z
Subject To
 r1:   x + 2 y +   z <= 1000000000000000000001
 r2:   x + 4 y + 3 z <= 3000000000000000000002
 r3: 2 x + 3 y + 4 z <= 2000000000000000000003
 r4: - 4 x - 9 y - 8 z <= 7
Bounds
 x free
 y free
 z free
General
 x y z
End
