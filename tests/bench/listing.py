"""Lists what one job executes."""

from collections import Counter

import toolchain as tc
from bench.jobs import Bench, Job


def disassemble(bench: Bench, job: Job) -> dict[str, tuple[str, str]]:
    """The function and the instruction at each address."""
    code = {}
    function = ""
    text = tc.run("arm-none-eabi-objdump", "-d", "--no-show-raw-insn", bench.image(job))
    for line in text.splitlines():
        address, _, instruction = line.strip().partition(":")
        if line.endswith(">:"):
            function = line[line.index("<") + 1:-2]
        code[address] = (function, instruction.strip())
    return code


def profile(bench: Bench, job: Job) -> str:
    """Each instruction of the dearest message with its cycles, then the sums by function."""
    code = disassemble(bench, job)
    *trace, summary = bench.count(job, "--profile").splitlines()
    lines = []
    instructions: Counter[str] = Counter()
    cycles: Counter[str] = Counter()
    for number, (address, spent) in enumerate(map(str.split, trace), 1):
        function, instruction = code[address]
        lines.append(f"{number:5} {spent:>2}  {function:28.28} {address}  {instruction}")
        instructions[function] += 1
        cycles[function] += int(spent)
    sums = [f"{count:12} {cycles[function]:6}  {function}"
            for function, count in instructions.most_common()]
    return "\n".join([*lines, "", "instructions cycles", *sums, "", summary])
