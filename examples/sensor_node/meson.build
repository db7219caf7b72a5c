# The node has settings of its own, so it builds the library for itself.
node_flags = settings + ['-DIRQBUS_CONFIG_FILE=<sensor_node/config.h>', '-ffunction-sections', '-fdata-sections']
node_includes = [irqbus_includes, common, include_directories('..', '../firmware')]
node_library = static_library('irqbus_for_node', irqbus_sources, link_sources,
  c_args: node_flags,
  include_directories: node_includes,
  override_options: ['optimization=s', 'unity=on', 'unity_size=99'],
  pic: false,
)

node_script = meson.current_source_dir() / '../firmware/microbit.ld'
node_modules = static_library('node_modules',
  'audit.c', 'battery.c', 'button.c', 'clock.c', 'controller.c', 'display.c', 'fault.c', 'gps.c',
  'imu.c', 'logger.c', 'uplink.c', '../firmware/microbit.c', '../firmware/runtime.c',
  c_args: node_flags,
  include_directories: node_includes,
  override_options: ['optimization=s'],
  pic: false,
)
node_options = {
  'include_directories': node_includes,
  'override_options': ['optimization=s'],
  'link_whole': node_modules,
  'link_with': node_library,
  'link_args': ['-T', node_script, '-Wl,--gc-sections', '-lgcc'],
  'link_depends': node_script,
}
node = executable('sensor_node', 'main.c', c_args: node_flags, kwargs: node_options)
# For the monitor, the node runs until it is stopped.
executable('endless_node', 'main.c', c_args: node_flags + '-DRUN_TICKS=UINT32_MAX',
  build_by_default: false, kwargs: node_options)
test('sensor_node', find_program('../../tools/emulate'), args: ['microbit', node], suite: 'examples', timeout: 150)
