project('irqbus', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'],
)

layers = ['lib', 'bus', 'copier', 'link', 'os']
irqbus_includes = [include_directories('lib/include', 'bus/include', 'copier/include',
                                       'link/include', 'os/include')]
irqbus_sources = []
foreach layer : layers
  subdir(layer)
endforeach

# A setting at its default is left out, so that a config file can give it.
settings = []
if get_option('queue') != 'claim'
  settings += '-DIRQBUS_QUEUE=IRQBUS_QUEUE_' + get_option('queue').to_upper()
endif
if get_option('os') != 'none'
  settings += '-DIRQBUS_OS=IRQBUS_OS_' + get_option('os').to_upper()
endif
foreach name : ['copier_tasks', 'copier_stack', 'copier_priority', 'poll_ms', 'mutexes']
  if get_option(name) != -1
    settings += '-DIRQBUS_@0@=@1@'.format(name.to_upper(), get_option(name))
  endif
endforeach
foreach name : ['stats', 'sender']
  if get_option(name)
    settings += '-DIRQBUS_@0@=1'.format(name.to_upper())
  endif
endforeach
foreach name, default : {'topics': 32, 'min_align': 1, 'max_align': 4096, 'max_nesting': 8, 'cache_line': 64}
  if get_option(name) != default
    settings += '-DIRQBUS_@0@=@1@'.format(name.to_upper(), get_option(name))
  endif
endforeach
if has_config
  settings += '-DIRQBUS_HAS_CONFIG'
  irqbus_includes += include_directories('lib')
endif
# As flags, because include_directories() refuses the folders of a parent project.
foreach folder : get_option('config_include_dirs')
  settings += '-I' + meson.global_source_root() / folder
endforeach

cc = meson.get_compiler('c')
os_dependencies = get_option('os') == 'posix' ? [dependency('threads')] : []
irqbus_library = static_library('irqbus', irqbus_sources, link_sources, os_sources,
  dependencies: os_dependencies,
  c_args: settings + cc.get_supported_arguments('-ffunction-sections', '-fdata-sections'),
  include_directories: irqbus_includes,
  pic: host_machine.system() != 'none',
  install: not meson.is_subproject(),
)
irqbus_dep = declare_dependency(
  compile_args: settings,
  include_directories: irqbus_includes,
  link_with: irqbus_library,
  dependencies: os_dependencies,
)
meson.override_dependency('irqbus', irqbus_dep)

if not meson.is_subproject()
  foreach layer : layers
    install_subdir(layer / 'include/irqbus', install_dir: get_option('includedir'))
  endforeach
  import('pkgconfig').generate(irqbus_library,
    description: 'An N-way message bus for hard real-time firmware',
    extra_cflags: settings,
  )
endif

examples = get_option('examples').disable_auto_if(meson.is_subproject())
tests = get_option('tests').disable_auto_if(meson.is_subproject())
if examples.allowed()
  subdir('examples')
endif
if tests.allowed() and not meson.is_cross_build()
  subdir('tests')
endif
