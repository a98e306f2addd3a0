"""The ways in which the numeric core refuses."""


class PricingError(ValueError):
    """Input that the model cannot use. The message says what was found and what was expected."""


class CalibrationError(PricingError):
    """No curve reprices the quotes. The message names the first quote that cannot be met."""
