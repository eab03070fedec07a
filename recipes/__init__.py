"""Experiments that print the papers' tables beside our figures. They use only the public API."""

import os

# Recipes run side by side, where these libraries' spinning threads would starve each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
