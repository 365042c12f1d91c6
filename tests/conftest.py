import os
import signal

# Two test processes share two cores, where idle BLAS threads would spin against each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A script's background job inherits Ctrl-C as ignored, and would hand that on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)
