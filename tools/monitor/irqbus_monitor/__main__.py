"""Lets `python3 -m irqbus_monitor` run from a checkout."""

import sys

from .cli import main

sys.exit(main())
