"""The dynamic programme's graph of a model, as a networkx DiGraph and as a picture."""

from certify.pictures.network import graph

__all__ = ["graph"]
