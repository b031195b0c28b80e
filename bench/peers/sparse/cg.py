"""Times SciPy's CG on a Matrix Market file, once for each line of standard input."""
import sys
import time

import numpy as np
import scipy
import scipy.io
import scipy.sparse.linalg

a = scipy.io.mmread(sys.argv[1]).tocsr()
b = a @ np.ones(a.shape[0])
print(scipy.__version__, flush=True)
for line in sys.stdin:
    start = time.perf_counter()
    x, _ = scipy.sparse.linalg.cg(a, b, maxiter=int(line), atol=0)
    seconds = time.perf_counter() - start
    print(seconds, (x - 1) @ (a @ (x - 1)) / 2, flush=True)
