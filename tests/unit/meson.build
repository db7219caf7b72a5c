if not check.found()
  subdir_done()
endif

unit_sources = files(
  'callback_test.c', 'copier_test.c', 'init_test.c', 'main.c', 'message_test.c', 'policy_test.c',
  'property_test.c', 'publisher_test.c', 'queue_test.c', 'reader_test.c', 'registration_test.c',
  'retained_test.c', 'support.c',
)
sanitize = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']
if not cc.has_multi_link_arguments(sanitize)
  assert(not tests.enabled(), 'The tests need ASan and UBSan')
  sanitize = []
endif

# The NDEBUG builds would show a side effect inside an assert, as in mbed-ce's report 598.
# An empty trace hook selects the copies that 32-bit cores use.
units = {
  'wide-sanitized': sanitize + ['-O1', '-DIRQBUS_TOPICS=300', '-DIRQBUS_MIN_ALIGN=64',
                                '-DIRQBUS_TRACE(address,text)=((void*)(address))'],
  'claim-ndebug': ['-O3', '-flto', '-DNDEBUG'],
  'levels-ndebug': ['-Os', '-DNDEBUG', queue_flag['levels']],
}
foreach queue, flag : queue_flag
  units += {queue + '-sanitized': sanitize + ['-O1', '-DIRQBUS_STATS=1', flag]}
endforeach

foreach name, flags : units
  program = executable(name, unit_sources, c_args: flags, link_args: flags,
    dependencies: [variant, check], build_by_default: false)
  test(name, program, suite: 'unit', timeout: 300)
endforeach
