scripts += [
  ['link', 'unit', ['check', 'zlib'], [files('unit.py')]],
]
