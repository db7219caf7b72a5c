irqbus_sources += files(
  'copy.c',
  'queue.c',
  'queue_check.c',
  'queue_levels.c',
  'status.c',
  'tally.c',
)
