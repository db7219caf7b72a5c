link_sources = files(
  'crc.c',
  'decoder.c',
  'encoder.c',
  'endpoint.c',
  'link.c',
  'memory_link.c',
  'storage.c',
)
