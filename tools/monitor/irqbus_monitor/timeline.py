"""Turns a device's 32-bit clock into seconds that neither wrap nor start again."""

WRAP = 1 << 32


class Timeline:
    """Uses the device's clock where its rate is known, and otherwise the time of arrival."""

    def __init__(self, ticks_per_second: float) -> None:
        self.ticks_per_second = ticks_per_second
        self.ticks: int | None = None  # without wraps
        self.origin = 0.0
        self.last: float | None = None
        self.last_arrival: float | None = None

    def restart(self) -> None:
        self.ticks = None

    def place(self, ticks: int | None, arrival: float | None) -> float | None:
        """Returns None if there is nothing to tell the time by."""
        waited = 0.0
        if arrival is not None and self.last_arrival is not None:
            waited = arrival - self.last_arrival
        estimate = (self.last or 0.0) + waited
        rate = self.ticks_per_second
        if ticks is not None and rate:
            if self.ticks is None:
                self.origin = 0.0 if self.last is None else estimate - ticks / rate
                self.ticks = ticks
            else:
                # Of the times with this reading, take the nearest to the estimate. That may be a
                # step back, as an urgent message overtakes, or many wraps on, after a silence.
                expected = round((estimate - self.origin) * rate)
                self.ticks = expected + (ticks - expected + WRAP // 2) % WRAP - WRAP // 2
            estimate = self.origin + self.ticks / rate
        elif arrival is None:
            return None
        self.last, self.last_arrival = estimate, arrival
        return estimate
