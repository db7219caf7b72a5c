if not check.found()
  subdir_done()
endif

unit_sources = files(
  'actor.c', 'actor_calls.c', 'actor_objects.c', 'alignment_test.c', 'callback_test.c',
  'change_test.c', 'copier_test.c', 'discard_test.c', 'init_test.c', 'interrupt.c',
  'lifetime_test.c', 'limits_test.c', 'listener.c', 'main.c', 'message_test.c', 'misuse_test.c',
  'model.c', 'model_change.c', 'model_copier.c', 'model_queue.c', 'model_retained.c',
  'nesting_test.c', 'order_test.c', 'policy_test.c', 'property_test.c', 'publisher_test.c',
  'queue_test.c', 'reader_test.c', 'registration_test.c', 'replay_test.c', 'retained_test.c',
  'settings_test.c', 'support.c', 'trace.c', 'waiting_test.c',
  'origin_test.c', 'packed_model.c', 'packed_test.c', 'state_test.c', 'wanted_test.c',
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
  'levels-ndebug': ['-Os', '-DNDEBUG', queue_flag['levels'], '-DIRQBUS_CONFIG_FILE=<custom_config.h>'],
}
foreach queue, flag : queue_flag
  units += {queue + '-sanitized': sanitize + ['-O1', '-DIRQBUS_STATS=1', flag,
                                              '-DIRQBUS_CONFIG_FILE=<origin_config.h>']}
endforeach

# Line numbers are all that a sanitizer's report needs, and they compile faster.
foreach name, flags : units
  program = executable(name, unit_sources, c_args: flags + '-g1', link_args: flags,
    dependencies: [variant, check], build_by_default: false)
  # The library never allocates, and a search for leaks would take longer than most tests.
  test(name, program, env: {'ASAN_OPTIONS': 'detect_leaks=0'}, suite: 'unit', timeout: 300)
endforeach
