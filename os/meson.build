# Without IRQBUS_OS they are empty, as is each port but the chosen one.
os_sources = files(
  'bare_metal.c',
  'freertos.c',
  'posix.c',
  'service.c',
  'sleep.c',
  'threadx.c',
  'turn.c',
  'wait.c',
)
