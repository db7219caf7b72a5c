has += {'libsimavr': dependency('simavr', required: tests).found()}
foreach tool : ['avr-gcc', 'simavr', 'arduino-builder']
  has += {tool: find_program(tool, required: tests).found()}
endforeach

scripts += [
  ['avr-accesses', 'checks', ['avr-gcc'], [files('accesses.py')]],
  ['avr-interrupts', 'targets', ['avr-gcc', 'simavr', 'libsimavr'], [files('interrupts.py')]],
  ['arduino', 'integration', ['avr-gcc', 'simavr', 'arduino-builder'], [files('arduino.py')]],
]
