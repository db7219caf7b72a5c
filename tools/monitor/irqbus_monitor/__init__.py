"""Shows, records and bridges the traffic of an irqbus link."""
