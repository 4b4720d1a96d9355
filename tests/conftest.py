import os
import signal

# A suite run in the background would otherwise pass on to its processes that it ignores Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The tests start over a hundred processes, and each would compile the package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
