\ Boxes hold 6, 9 or 20 nuggets. No order comes to exactly 43.
Minimize
 boxes: small + medium + large
Subject To
 order: 6 small + 9 medium + 20 large = 43
General
 small medium large
End
