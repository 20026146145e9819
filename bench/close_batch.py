"""Closes the cells of a file once for each line of input, so that the benchmarks can time Python in turn with C#."""

import sys

import kinetic_hpc as kh
import numpy as np

moments = np.fromfile(sys.argv[1]).reshape(-1, 35)
grid = kh.Grid.uniform(int(sys.argv[2]), (float(sys.argv[3]), float(sys.argv[4])))
for _ in sys.stdin:
    print(np.count_nonzero(kh.close(moments, grid).status == "converged"), flush=True)
