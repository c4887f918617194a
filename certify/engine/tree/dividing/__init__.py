"""The root's searches as a `Divisible`: the top of a tree, with a smaller model at each open node.

Start at `divider.py`. `places.py` chooses the nodes, and `node_model.py` writes their models.
"""
