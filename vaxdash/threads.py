"""Workers share the cores between them, so each keeps its linear algebra to one thread."""

import os

from threadpoolctl import threadpool_limits


def use_one_thread() -> None:
    """The variables reach libraries that are yet to be loaded, and threadpoolctl those that already are."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"
    threadpool_limits(1)
