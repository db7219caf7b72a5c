scripts += [
  ['link-definitions', 'integration', ['g++'], [files('definitions.py')]],
  ['link', 'unit', ['check', 'zlib'], [files('unit.py')]],
  ['link-fuzz', 'checks', ['clang', 'zlib'], [files('fuzz.py')]],
  ['link-interleavings', 'interleave', ['arm-none-eabi-gcc', 'emulator'], [files('interleavings.py')]],
  ['link-costs', 'bench', ['arm-none-eabi-gcc', 'llvm-nm', 'emulator'], [files('costs.py')]],
  ['two-cores', 'targets',
   ['arm-none-eabi-gcc', 'riscv64-unknown-elf-gcc', 'clang', 'llvm-nm', 'qemu-system-arm'],
   [files('two_cores.py')]],
]
