"""The environment of every test, and of the kernels that nbval starts."""

import gc
import os

os.environ.pop("LSOPT_OUTPUT", None)  # test the notebooks as a reader runs them, with widgets
os.environ.setdefault("OMP_NUM_THREADS", "1")  # small matrices, and two test processes


def pytest_collection_finish():
    """Spare the garbage collector from looking through every module and test again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
