"""From curves and bookings to values, risk and cash flows."""
