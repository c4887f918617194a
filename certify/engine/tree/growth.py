"""A guess at the nodes that a tree has left.

The share of its nodes that are still open falls about in a straight line, and reaches zero at its
end. The closed share of the leaves is no such guide, since a shallow child is often closed at once.
"""

_MOST_PER_OPEN_NODE = 30  # a dive keeps its few nodes open at a steady share, however soon it ends


class Growth:
    """
    >>> growth = Growth()
    >>> for nodes in range(1, 257):
    ...     growth.note(nodes, nodes * (1024 - nodes) // 1024)
    >>> growth.nodes_left(256, 192)
    768.0
    """

    def __init__(self) -> None:
        self._earlier = self._later = 0, 1.0  # nodes and their open share, at two powers of two

    def note(self, nodes: int, still_open: int) -> None:
        if nodes >= 2 * self._later[0]:
            self._earlier, self._later = self._later, (nodes, still_open / nodes)

    def nodes_left(self, nodes: int, still_open: int) -> float:
        (earlier, earlier_share), share = self._earlier, still_open / nodes
        most = _MOST_PER_OPEN_NODE * still_open
        if share >= earlier_share:
            return most
        return min(most, max(still_open, share * (nodes - earlier) / (earlier_share - share)))
