"""Every single failure under linear DebtRank in NumPy, a scenario to a column. Prints the seconds with dense and with sparse products.

It is a process of its own so that BLAS can be held to one thread.
"""

import re
import sys
import timeit
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]


def every_failure(claims: Array, capital: Array, compressed: bool) -> Array:
    """Stops at steps of 1e-12, which is less exact than the program is. Scenarios that have settled leave the product."""
    leverage: Any = claims / capital[:, None]
    if compressed:
        leverage = sparse.csr_matrix(leverage)
    count = len(capital)
    losses, failed, distress = np.zeros(count), np.arange(count), np.eye(count)
    while len(failed):
        after = leverage @ distress
        np.minimum(after, 1, out=after)
        after[failed, np.arange(len(failed))] = 1
        moving = np.subtract(after, distress, out=distress).max(axis=0) > 1e-12
        distress = after
        if not moving.all():
            losses[failed[~moving]] = capital @ after[:, ~moving] - capital[failed[~moving]]
            failed, distress = failed[moving], np.compress(moving, after, axis=1)
    return losses / capital.sum()


def main() -> None:
    if not re.search("openblas|mkl|blis", Path("/proc/self/maps").read_text()):
        sys.exit("NumPy has only the reference BLAS, which is no fair peer. On Debian, install libopenblas0-pthread.")
    folder = Path(sys.argv[1])
    capital = np.fromfile(folder / "capital")
    claims = np.fromfile(folder / "claims").reshape(len(capital), -1)
    for compressed in [False, True] if np.count_nonzero(claims) < 0.1 * claims.size else [False]:
        print(min(timeit.repeat(lambda: every_failure(claims, capital, compressed).tofile(folder / "peer"), number=1, repeat=2)))


if __name__ == "__main__":
    main()
