"""`make bench`: the line beside its references, and then the other products, queries and VaR."""

import argparse
import sys

from benchmarks import (
    core,
    cva,
    history,
    index_options,
    lanes,
    model_fits,
    price,
    queries,
    replay,
    stream,
    tranches,
    var,
)
from benchmarks.ratios import print_table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--ratios", action="store_true", help="only the table of ratios")
only_ratios = parser.parse_args().ratios

ratios = core.ratios()
ratios += [*stream.ratios(quantlib=ratios[0].reference), *replay.ratios(), *price.ratios()]
status = 0
if not only_ratios:
    for peer in (index_options, tranches, cva):
        print()
        status |= peer.main()
    for part in (model_fits, lanes, history, queries, var):
        print()
        part.main()
print()
print_table(ratios)
sys.exit(status or not all(each.is_met for each in ratios))
