"""The strongly connected components of a graph."""

from pyfz.propagators.general.graph import Graph


def components(successors: list[list[int]]) -> list[int]:
    """For each node, the number of its component. Arcs between components lead to higher ones."""
    graph = Graph(len(successors))
    for own in successors:
        for other in own:
            graph.add(other)
        graph.close()
    count = graph.find_components()
    return [int(count - 1 - number) for number in graph.components]
