# Only the system's Python sees Debian's modules.
with_elftools = import('python').find_installation('/usr/bin/python3', modules: ['elftools'], required: tests)
if with_elftools.found() and has['arm-none-eabi-gcc'] and has['clang'] and has['g++'] and has['ld.lld'] and has['llvm-nm']
  test('elf-topics', with_elftools, args: files('elf_topics.py'), env: script_environment, suite: 'wiring', timeout: 600)
endif
