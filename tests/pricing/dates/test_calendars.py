from datetime import date

from pricing.curves import CURRENCIES
from pricing.dates import NYM, TYO, WEEKENDS, Adjustment, cash_settlement_date

# ISDA's TYO and NYM files, as OpenGamma/OG-Platform and sujitn/convex on GitHub hold them.
TOKYO = """
090320 090921 090922 090923 100322 100920 110321 120320 130320 150921 150922 150923 160321 170320
200320 200921 200922 210920 220321 240320 250320 260320 260921 260922 260923 270322 270920 280320
290320 300320 320920 320921 320922 330321 340320 360320 360922 370320 370921 370922 370923 380920
390321 400320 410320 420320 430921 440321 450320 460320 480320 480921 480922 490920
"""


def test_tokyo_has_isdas_holidays():
    assert [f"{day:%y%m%d}" for day in TYO.holidays] == TOKYO.split()


def test_new_york_has_isdas_holidays_as_far_as_they_are_published():
    years = (2022, 2033, 2039, 2044, 2050, 2061, 2067)
    assert NYM.holidays[:7] == tuple(date(year, 6, 20) for year in years)


def test_a_calendar_applies_from_the_day_isda_adopted_it():
    assert [CURRENCIES["JPY"].cds_calendar(date(2009, 9, day)) for day in (12, 13)] == [WEEKENDS, TYO]
    assert [CURRENCIES["USD"].cds_calendar(date(year, 4, 26)) for year in (2021, 2022)] == [WEEKENDS, NYM]


def test_cash_settles_three_business_days_on():
    friday, saturday = date(2026, 9, 18), date(2026, 9, 19)
    assert cash_settlement_date(friday) == cash_settlement_date(saturday) == date(2026, 9, 23)
    assert cash_settlement_date(friday, TYO) == date(2026, 9, 28)


def test_modified_following_stays_in_the_month():
    saturday = date(2026, 10, 31)
    assert WEEKENDS.adjust(saturday) == date(2026, 11, 2)
    assert WEEKENDS.adjust(saturday, Adjustment.MODIFIED_FOLLOWING) == date(2026, 10, 30)
