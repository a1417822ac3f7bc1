"""The strongly connected components of a graph."""


def components(successors: list[list[int]]) -> list[int]:
    """For each node, the number of its component. Arcs between components lead to higher numbers.

    Source: Kosaraju's two passes (Sharir 1981). Cost: linear.
    """
    size = len(successors)
    seen, following = [False] * size, [0] * size
    finished: list[int] = []
    predecessors: list[list[int]] = [[] for _ in range(size)]
    for root in range(size):
        path = [] if seen[root] else [root]
        seen[root] = True
        while path:
            node = path[-1]
            if following[node] == len(successors[node]):
                finished.append(path.pop())
                continue
            other = successors[node][following[node]]
            following[node] += 1
            predecessors[other].append(node)
            if not seen[other]:
                seen[other] = True
                path.append(other)
    numbers, count = [-1] * size, 0
    for root in reversed(finished):
        reached = [root] if numbers[root] < 0 else []
        while reached:
            node = reached.pop()
            if numbers[node] < 0:
                numbers[node] = count
                reached += predecessors[node]
        count += int(numbers[root] == count)
    return numbers
