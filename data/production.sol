setup1 1
setup2 1
setup3 1
make1 62.5
make2 140.25
make3 88
