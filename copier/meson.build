irqbus_sources += files(
  'copier.c',
)
