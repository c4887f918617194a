\ Pay 1093 with the fewest coins of 37, 64, 81, 97 and 100.
Minimize
 coins: c37 + c64 + c81 + c97 + c100
Subject To
 amount: 37 c37 + 64 c64 + 81 c81 + 97 c97 + 100 c100 = 1093
General
 c37 c64 c81 c97 c100
End
