irqbus_sources += files(
  'change.c',
  'departures.c',
  'init.c',
  'message.c',
  'publisher.c',
  'reader.c',
  'shared_publisher.c',
  'stamp.c',
  'state.c',
  'stats.c',
  'subscriber.c',
  'wake.c',
)
