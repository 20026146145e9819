"""Closes the cells of a file once for each line of input, so that the benchmarks can time Python in turn with C#.

Usage: batches.py close|flow MOMENTS CELLS NODES FIRST LAST. It prints how many of the last step's cells converged.
"""

import sys

import kinetic_hpc as kh
import numpy as np

kind, path, cells, nodes, first, last = sys.argv[1:]
steps = np.fromfile(path).reshape(-1, int(cells), 35)
grid = kh.Grid.uniform(int(nodes), (float(first), float(last)))
flow = kh.FlowClosure(grid)
state = flow.new_state(steps[0])
for _ in sys.stdin:
    for moments in steps:
        status = flow.solve(moments, state).status if kind == "flow" else kh.close(moments, grid).status
    print(np.count_nonzero(status == "converged"), flush=True)
