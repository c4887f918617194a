\ Melt whole ingots of three alloys into exact amounts of copper and zinc, at least cost.
\ The amounts are large enough for floating-point solvers to go wrong.
Minimize
 cost: 2 x + 5 y + 8 z
Subject To
 copper: 15 x + 50 y + 11 z = 50000000000000
 zinc:   20 x + 24 y + 87 z = 70000000000000
General
 x y z
End
