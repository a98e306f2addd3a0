"""Seeded files that are mostly ordinary, with every sort of oddity strewn among their rows."""

import csv
import io
import json
import random
from datetime import UTC, date, datetime, timedelta

import pyarrow as pa
import pyarrow.parquet as pq

from schemas import TickKind
from services.days import DayClock

NAMES = ["ACME", "BRANT", "Acme", "CORVID", "Total", "DUNLIN"]
CLOCKS = [
    DayClock(),
    DayClock("America/New_York", datetime.min.time().replace(hour=17, minute=7)),
    DayClock("Europe/London"),
]
# The roll of the standard maturities, and both zones' changes of clock.
STARTS = [datetime(2026, month, day, tzinfo=UTC) for month, day in ((3, 19), (3, 7), (10, 24))]
QUOTES = [
    *[{"kind": "par_spread_bp", "tenor": tenor, "value": 120} for tenor in ("1Y", "5Y", "60M", "2031-06-20")]
    * 2,
    {"kind": "par_spread_bp", "tenor": "2026-03-20", "value": 50},
    {"kind": "quoted_spread_bp", "tenor": "5Y", "value": 300},
    {"kind": "upfront_pct", "tenor": "3Y", "coupon_bp": "500", "value": -3},
    {"kind": "recovery_pct", "value": 30},
    {"kind": "ois_pct", "name": "USD", "currency": "USD", "tenor": "2Y", "value": 4},
    {"kind": "ois_pct", "name": "", "currency": "EUR", "tenor": "2026-03-21", "value": 0.05},
    {"kind": "fx", "name": "JPYUSD", "currency": "JPY", "value": 0.07},
    {"kind": "vol_pct", "expiry": "2026-03-20", "strike": "100", "value": 3},
    {"kind": "correlation_pct", "detach_pct": "0.03", "value": 30},
    {"kind": "model_parameter", "parameter": "collapse_probability", "value": 0.9},
    {"kind": "default", "value": 20},
]
TEXTS = ["", " ", "NA", " padded\xa0", "Moody's", "'=A1", "e\u0301", "\xe9", "a\x01b", "x" * 201, "Total"]
QUOTED = ['="007"', "a,b", "two\nlines"]
NUMBERS = [
    "",
    "-",
    "0",
    "-0",
    "-1",
    "0.3",
    "1e2",
    "1e999",
    "nan",
    "12bp",
    "1.2%",
    "(5)",
    "10m",
    "250000",
    "x",
]
TIMES = [
    *("", "noon", "2026-02-30T09:00:00Z", "2026-03-19", "2026-03-08 02:30:00", "2026-10-25T01:30:00"),
    *("2026-03-19T09:00:00.123456789+05:30", "2026-03-19T24:00:00Z", "19/03/2026 14:30", "1773900000"),
    *("2062-03-19T09:00:00Z", "1979-12-31T23:00:00-05:00", "1980-01-01T00:00:00Z", "2151-01-01T00:00:00Z"),
]
DATES = ["", "2026-03-20", "2040-01-01", "20/12/2031", "2031-02-30", "2931-12-20", "48202"]
ODD = {
    "kind": [*TickKind, "", "Par Spread (bp)", "smile"],
    "currency": ["", "usd", "XXX", "GBP"],
    "tenor": ["", "5 yr", "1M", "101Y", "3x6", "2027-06", "flat", "20/06/2031"],
    "action": ["withdraw", "book", "amend", "cancel"],
    "product": ["", "CDS", "future", "swaption", "digital_cds", "index", "irs"],
    "side": ["", "B", "long", "pay"],
    "model": ["isda", "Black", "cir"],
    "name": [*TEXTS, "USD", "USD.ISDA"],
    **dict.fromkeys(("trade_id", "book", "counterparty"), TEXTS),
    **dict.fromkeys(("value", "coupon_bp", "notional", "upfront_paid", "strike_bp"), NUMBERS),
    **dict.fromkeys(("time", "log_time"), TIMES),
    **dict.fromkeys(("maturity", "trade_date", "expiry"), DATES),
}


def tick_rows(rng, count):
    time, is_recorded, is_local = rng.choice(STARTS), rng.random() < 0.2, rng.random() < 0.3
    quotes = rng.sample(QUOTES, rng.randint(3, len(QUOTES)))
    for _ in range(count):
        time += timedelta(seconds=rng.choice([0, 0, 0, -500, 0.000001, 900.5, 4000]))
        row = {"name": rng.choice(NAMES), "currency": rng.choice(["USD", "EUR"]), **rng.choice(quotes)}
        spelt = time.replace(tzinfo=None if is_local else UTC)
        row |= {"time": spelt.isoformat(), "value": str(round(row["value"] * rng.uniform(0.5, 1.5), 4))}
        yield (
            row | {"log_time": (spelt + timedelta(hours=rng.randint(-1, 2))).isoformat()}
            if is_recorded
            else row
        )


def trade_rows(rng, count):
    option = {"product": "swaption", "option": "payer", "expiry": "2026-09-16", "strike_bp": "120"}
    for number in range(count):
        yield {
            **{"trade_id": f"T{number}", "book": rng.choice(["flow", "Flow"]), "product": "cds"},
            **{"name": rng.choice(NAMES), "currency": rng.choice(["USD", "EUR"]), "side": "buy"},
            **{
                "notional": rng.choice(["5000000", "500", str(rng.randint(1, 10**9) / 100)]),
                "coupon_bp": "100",
            },
            "maturity": str(date(rng.randint(2026, 2036), 6, 20)),
            **rng.choice([{}, {}, option, {"upfront_paid": "-1250.5"}, {"trade_date": "2027-01-04"}]),
        }


def spoilt(rng, rows):
    rows, rate = list(rows), rng.choice([0, 0.02, 0.2])
    columns = [name for name in ODD if any(name in row for row in rows)] + ["action"]
    columns += ["time", "model", "counterparty"] * ("trade_id" in rows[0])
    for row in rows:
        if rng.random() < rate:
            column = rng.choice(columns)
            row[column] = str(rng.choice(ODD[column]))
    return rows


def delimited(rng, rows):
    header, separator = list(dict.fromkeys(name for row in rows for name in row)), rng.choice(",,,;\t")
    if rng.random() < 0.5:
        rng.shuffle(header)
    table = [[row.get(name, "") for name in header] for row in rows]
    if separator == ";":
        numbers = [
            place
            for place, name in enumerate(header)
            if name in ("value", "notional", "upfront_paid", "detach_pct")
        ]
        table = [[c.replace(".", ",") if at in numbers else c for at, c in enumerate(row)] for row in table]
    blank, first = [""] * len(header), table[0]
    oddities = [
        header,
        blank,
        [],
        ["Total", *blank[2:], "12"],
        first[:-1],
        [*first, "1"],
        ["\ufeff", *first[1:]],
    ]
    oddities += [
        [text if name == "name" else c for name, c in zip(header, first, strict=True)] for text in QUOTED
    ]
    for line in rng.sample(oddities, rng.choice([0, 0, 1, 4])):
        table.insert(rng.randrange(len(table)), line)
    file = io.StringIO()
    end, quoting = rng.choice(["\n", "\n", "\r\n", "\r"]), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(file, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([["A title"]] * (rng.random() < 0.2) + [header, *table])
    return (rng.choice(["", "\ufeff"]) + file.getvalue()[: rng.choice([None, -1])]).encode()


def json_lines(rng, rows):
    def typed(name, cell):
        return float(cell) if name in ("value", "notional") and cell.replace(".", "").isdigit() else cell

    return "\n".join(
        json.dumps({name: typed(name, cell) for name, cell in row.items()}) for row in rows
    ).encode()


def parquet(rng, rows):
    def column(name):
        texts = pa.array([row.get(name) or None for row in rows], pa.string())
        kinds = {
            "time": [pa.timestamp("ns", "Asia/Tokyo"), pa.timestamp("us")],
            "maturity": [pa.date32()],
            **dict.fromkeys(("value", "notional", "coupon_bp"), (rng.choice([pa.float64(), pa.float32()]),)),
        }
        for kind in kinds.get(name, ()):
            try:
                return texts.cast(kind)
            except pa.ArrowInvalid:
                continue
        return texts.dictionary_encode() if rng.random() < 0.3 else texts

    rows.insert(rng.randrange(len(rows)), {})
    header, file = dict.fromkeys(name for row in rows for name in row), io.BytesIO()
    pq.write_table(pa.table({name: column(name) for name in header}), file)
    return file.getvalue()


def untidy_files(folder, seed, rows_of, count=150):
    """Paths, a clock and the fields of `Hints`."""
    rng, paths = random.Random(seed), []
    hints = rng.choice(
        [{}, {}, {"flat_rate_pct": 4.0}, {"coupon_bp": 100.0}, {"currency": "usd"}, {"name": "ACME"}]
    )
    for number in range(rng.choice([1, 1, 2])):
        rows = spoilt(rng, rows_of(rng, count))
        rows = [{name: cell for name, cell in row.items() if name not in hints} for row in rows]
        paths.append(folder / f"{seed}-{number}")
        paths[-1].write_bytes(rng.choice([delimited] * 4 + [parquet, parquet, json_lines])(rng, rows))
    return paths, rng.choice(CLOCKS), hints
