\ Plan three months. A month with production costs a set-up, and stock costs 0.35 a tonne.
Minimize
 cost: 120 setup1 + 120 setup2 + 120 setup3 + 4.1 make1 + 4.3 make2 + 4.6 make3
     + 0.35 stock1 + 0.35 stock2
Subject To
 january:  make1 - stock1 = 62.5
 february: stock1 + make2 - stock2 = 140.25
 march:    stock2 + make3 = 88
 line1: make1 - 220 setup1 <= 0
 line2: make2 - 220 setup2 <= 0
 line3: make3 - 220 setup3 <= 0
Binary
 setup1 setup2 setup3
End
