scenarios = files('core_scenarios.c', 'feature_scenarios.c', 'queue_scenarios.c', 'referee.c',
                  'schedule.c', 'steps.c')

# Each is [settings, interrupts on the queue, interrupts on the bus]. Four handlers and the main
# routine fit a table of five; the shallow one overflows.
explorers = {
  'claim': [[], '4', '3'],
  'levels': [[queue_flag['levels'], '-DIRQBUS_MAX_NESTING=5'], '4', '3'],
  'atomic': [[queue_flag['atomic']], '4', '3'],
  'claim-stats': [['-DIRQBUS_STATS=1'], '2', '2'],
  'levels-shallow': [[queue_flag['levels'], '-DIRQBUS_MAX_NESTING=2', '-DIRQBUS_STATS=1'], '3', '2'],
}
foreach name, plan : explorers
  explorer = executable('explorer-' + name, 'explorer.c', scenarios,
    c_args: plan[0] + ['-O2', '-flto', '-DIRQBUS_CONFIG_FILE=<trace.h>'], link_args: ['-O2', '-flto'],
    dependencies: variant, build_by_default: false)
  foreach part, arguments : {'queue': ['--only', 'queue', '--interrupts', plan[1]],
                             'bus': ['--except', 'queue', '--interrupts', plan[2]]}
    test('explore-@0@-@1@'.format(name, part), explorer, args: arguments, suite: 'interleave',
         timeout: 600, priority: 1)
  endforeach
endforeach

foreach queue : ['claim', 'levels']
  foreach compiler : ['gcc-Os', 'gcc-O2', 'gcc-O3-lto', 'clang-O2']
    scripts += [['inject-@0@-@1@'.format(queue, compiler), 'interleave',
                 ['arm-none-eabi-gcc', 'clang', 'emulator'],
                 [files('machine_code.py'), compiler, queue, meson.current_build_dir()]]]
  endforeach
endforeach
