scenarios = files(
  'callback_scenarios.c', 'core_scenarios.c', 'feature_scenarios.c', 'parallel_scenarios.c',
  'queue_scenarios.c', 'reader_scenarios.c', 'referee.c', 'scenario.c', 'schedule.c', 'steps.c',
  'state_scenarios.c',
  'pairs/judge.c', 'pairs/library.c', 'pairs/model.c', 'pairs/player.c', 'pairs/stage.c',
  'pairs/tables.c',
)

# Each has its settings, and the interrupts on the bare queue and on the bus. Four handlers and the
# main routine fit a level table of five; the shallow one overflows, which the model does not know.
explorers = {
  'claim': [[], '4', '3'],
  'levels': [[queue_flag['levels'], '-DIRQBUS_MAX_NESTING=5'], '3', '2'],
  'atomic': [[queue_flag['atomic']], '4', '3'],
  'claim-stats': [['-DIRQBUS_STATS=1'], '2', '2'],
  'levels-shallow': [[queue_flag['levels'], '-DIRQBUS_MAX_NESTING=2', '-DIRQBUS_STATS=1'], '3', '2'],
}
triples_sample = 0
foreach name, plan : explorers
  explorer = executable('explorer-' + name, 'coroutines.c', 'explorer.c', scenarios,
    c_args: plan[0] + ['-O2', '-g0', '-flto', '-DIRQBUS_CONFIG_FILE=<trace.h>'],
    link_args: ['-O2', '-flto'], dependencies: variant, build_by_default: false)
  parts = {'queue': ['--only', 'queue', '--interrupts', plan[1]],
           'bus': ['--except', 'queue', '--interrupts', plan[2]]}
  if name != 'levels-shallow'
    parts += {'pairs': ['--only', 'pair', '--interrupts', '1'],
              'triples': ['--only', 'triple', '--one-in', '40.@0@'.format(triples_sample)]}
    triples_sample += 1
  endif
  foreach part, arguments : parts
    test('explore-@0@-@1@'.format(name, part), explorer, args: arguments, suite: 'interleave',
         timeout: 600, priority: 1)
  endforeach
endforeach

if not has['emulator']
  subdir_done()
endif
foreach queue : ['claim', 'levels']
  injector = executable('injector-' + queue, 'injector.c', '../emulator/emulator.c',
    '../emulator/preempt.c', scenarios, c_args: [queue_flag[queue], '-O0', '-g0'],
    include_directories: '../emulator', dependencies: [variant, unicorn, libelf],
    build_by_default: false)
  foreach compiler : ['gcc-Os', 'gcc-O2', 'gcc-O3-lto', 'clang-O2']
    scripts += [['inject-@0@-@1@'.format(queue, compiler), 'interleave',
                 ['arm-none-eabi-gcc', 'clang'],
                 [files('machine_code.py'), injector, compiler, queue, meson.current_build_dir()]]]
  endforeach
endforeach
