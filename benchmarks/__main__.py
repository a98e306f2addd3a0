"""`make bench`: the numeric core beside QuantLib, and then the live pipeline."""

import sys

from benchmarks import core, stream

status = core.main()
print()
stream.main()
sys.exit(status)
