"""All that knows Dash or Plotly. Importing this package alone loads neither."""

import os

# Read when NumPy loads. The matrices are small, and threads crawl on a busy machine. They also round differently,
# which would let the page and the commands find different hints.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
