# The node has settings of its own, so it builds the library for itself.
node_flags = settings + ['-DIRQBUS_CONFIG_FILE=<sensor_node/config.h>', '-ffunction-sections', '-fdata-sections']
node_includes = [irqbus_includes, common, include_directories('..', '../firmware')]
node_library = static_library('irqbus_for_node', irqbus_sources,
  c_args: node_flags,
  include_directories: node_includes,
  override_options: ['optimization=s', 'unity=on', 'unity_size=99'],
  pic: false,
)

node_script = meson.current_source_dir() / '../firmware/microbit.ld'
node = executable('sensor_node',
  'audit.c', 'battery.c', 'button.c', 'clock.c', 'controller.c', 'display.c', 'fault.c', 'gps.c',
  'imu.c', 'logger.c', 'main.c', '../firmware/microbit.c', '../firmware/runtime.c',
  c_args: node_flags,
  include_directories: node_includes,
  override_options: ['optimization=s'],
  link_with: node_library,
  link_args: ['-T', node_script, '-Wl,--gc-sections', '-lgcc'],
  link_depends: node_script,
)
test('sensor_node', find_program('../../tools/emulate'), args: ['microbit', node], suite: 'examples', timeout: 150)
