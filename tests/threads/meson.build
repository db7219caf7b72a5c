if check.found() and tests.require(cc.has_link_argument('-fsanitize=thread')).allowed()
  # ThreadSanitizer ignores fences. They only decide who gives way; no payload's order rests on one.
  flags = ['-fsanitize=thread', '-O1', queue_flag['atomic']] + cc.get_supported_arguments('-Wno-tsan')
  sources = files('callbacks.c', 'main.c', 'packed.c', 'posts.c', 'states.c', 'stress.c', 'support.c')
  foreach name, stats : {'tsan': '0', 'tsan-stats': '1'}
    program = executable(name, sources, c_args: flags + ['-DIRQBUS_STATS=' + stats],
      link_args: '-fsanitize=thread', dependencies: [variant, check, threads], build_by_default: false)
    test(name, program, env: {'TSAN_OPTIONS': 'halt_on_error=1'}, suite: 'threads', timeout: 300)
  endforeach
endif

scripts += [['broken-nesting', 'threads', [], [files('broken_nesting.py')]]]
