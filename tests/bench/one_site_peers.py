"""Usage: one_site_peers.py igraph|closeness|barycenter EDGES [QUERIES]

Prints the peer's seconds, loading left out, and the sum of its best costs."""
import sys
import time

mode, edges = sys.argv[1], [line.split() for line in open(sys.argv[2], encoding="utf-8")]
edges = [(int(a), int(b), float(length)) for a, b, length in edges]

if mode == "barycenter":
    import networkx

    graph = networkx.Graph()
    graph.add_weighted_edges_from(edges)
    start = time.perf_counter()
    site = networkx.barycenter(graph, weight="weight", attr="cost")[0]
    cost = graph.nodes[site]["cost"]
else:
    import igraph

    graph = igraph.Graph([(a - 1, b - 1) for a, b, _ in edges])
    lengths = [length for _, _, length in edges]
    start = time.perf_counter()
    if mode == "closeness":
        cost = 1 / max(graph.closeness(weights=lengths, normalized=False))
    else:
        import numpy

        cost = 0
        for line in open(sys.argv[3], encoding="utf-8"):
            rows = graph.distances([int(name) - 1 for name in line.split()], weights=lengths)
            cost += numpy.sum(rows, axis=0).min()
print(f"{time.perf_counter() - start:.6f} {cost:.0f}")
