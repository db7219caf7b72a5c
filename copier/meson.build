irqbus_sources += files(
  'callback.c',
  'copier.c',
  'drop_newest.c',
  'drop_oldest.c',
  'input.c',
  'lossless.c',
  'pause.c',
  'posted.c',
  'retained.c',
  'sorter.c',
)
