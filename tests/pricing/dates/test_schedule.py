from datetime import date, timedelta

import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from pricing.dates import Adjustment, DayCount, Roll, Schedule, Tenor, standard_maturity
from tests.validation.reference import ISDA, Contract

days = st.dates(date(2005, 1, 1), date(2060, 1, 1))


@pytest.mark.parametrize(
    ("roll", "rule"), [(Roll.QUARTERLY, ql.DateGeneration.CDS), (Roll.SEMIANNUAL, ql.DateGeneration.CDS2015)]
)
def test_standard_maturities_match_quantlib_on_every_day_of_a_year(roll, rule):
    for today in (date(2027, 12, 1) + timedelta(offset) for offset in range(400)):
        for tenor in ("3M", "6M", "5Y"):
            expected = ql.cdsMaturity(ql.Date.from_date(today), ql.Period(tenor), rule).to_date()
            assert standard_maturity(today, tenor, roll) == expected


def test_the_roll_became_semiannual_on_21_december_2015():
    assert [Roll.on(date(2015, 12, day)) for day in (20, 21)] == [Roll.QUARTERLY, Roll.SEMIANNUAL]


@given(today=days, days_left=st.integers(1, 4000))
def test_periods_match_a_plain_count_back_from_maturity(today, days_left):
    maturity = today + timedelta(days_left)
    accruing = [period for period in Schedule(maturity).periods(today) if period.end > today + timedelta(1)]
    assert accruing == ISDA.periods(today, Contract(maturity))


def test_a_non_standard_schedule_has_a_short_first_period_and_keeps_to_month_ends():
    schedule = Schedule(date(2027, 8, 31), date(2026, 10, 5), 6, Adjustment.MODIFIED_FOLLOWING)
    assert schedule.periods(date(2026, 11, 12)) == [
        (date(2026, 10, 5), date(2027, 2, 26), date(2027, 2, 26)),
        (date(2027, 2, 26), date(2027, 9, 1), date(2027, 8, 31)),
    ]


def test_a_tenor_has_one_spelling():
    spellings = [str(Tenor.parse(text)) for text in ("60m", " 5Y ", "1Y6M", "14D", "0M")]
    assert spellings == ["5Y", "5Y", "18M", "2W", "0M"]


@given(start=days, length=st.integers(0, 800))
def test_day_counts_match_quantlib(start, length):
    peers = {
        DayCount.ACT_360: ql.Actual360(),
        DayCount.ACT_365F: ql.Actual365Fixed(),
        DayCount.ACT_ACT: ql.ActualActual(ql.ActualActual.ISDA),
        DayCount.THIRTY_360: ql.Thirty360(ql.Thirty360.BondBasis),
    }
    end = start + timedelta(length)
    for ours, peer in peers.items():
        expected = peer.yearFraction(ql.Date.from_date(start), ql.Date.from_date(end))
        assert ours.fraction(start, end) == pytest.approx(expected, abs=1e-14)
