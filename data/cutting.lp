\ Cut rolls of width 100 into 83 pieces of width 45, 150 of width 34 and 211 of width 19.
\ Each variable counts the rolls that are cut to one pattern: a is 45, b is 34 and c is 19.
Minimize
 rolls: aa + abc + acc + bbc + bccc + ccccc
Subject To
 width45: 2 aa + abc + acc >= 83
 width34: abc + 2 bbc + bccc >= 150
 width19: abc + 2 acc + bbc + 3 bccc + 5 ccccc >= 211
General
 aa abc acc bbc bccc ccccc
End
