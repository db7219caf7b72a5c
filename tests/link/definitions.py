"""The links' definitions compile as C99 and as C++, and a bad one is refused with its reason."""

import toolchain as tc

GOOD = """
#include <irqbus/link.h>
#include <irqbus/memory_link.h>
void hook(void *context);
IRQBUS_DEFINE(bus);
IRQBUS_LINK_DEFINE(plain, bus, 0, 1);
IRQBUS_LINK_DEFINE(hooked, bus, 300, 8, hook, &bus);
IRQBUS_CHANNEL_DEFINE(there, 0, 1);
IRQBUS_CHANNEL_DEFINE(back, 5, 3);
IRQBUS_MEMORY_LINK_DEFINE(near_end, bus, there, back, hook, NULL);
#ifdef __cplusplus
enum class Topic { A };
int join() { return irqbus_link_export(&plain, Topic::A) +
                    irqbus_memory_link_import(&near_end, Topic::A); }
#endif
"""
BAD = {
    "IRQBUS_LINK_DEFINE(bad, bus, 65536, 1);": "size must be",
    "IRQBUS_LINK_DEFINE(bad, bus, 4, 0);": "depth must be",
    "IRQBUS_CHANNEL_DEFINE(bad, -1, 1);": "size must be",
    "IRQBUS_CHANNEL_DEFINE(bad, 4, 32768);": "depth must be",
}


def main() -> None:
    with tc.scratch() as folder:
        source = folder / "defined.c"
        source.write_text(GOOD)
        for compiler in (["gcc", "-std=c99"], ["g++", "-std=c++11", "-x", "c++"]):
            tc.run(*compiler, *tc.WARNINGS, *tc.includes(), "-c", source, cwd=folder)
            tc.require("GLOBAL__sub_I" not in tc.run("nm", folder / "defined.o"),
                       "a definition runs code")
        for definition, reason in BAD.items():
            source.write_text(GOOD + definition)
            done = tc.attempt("gcc", *tc.includes(), "-fsyntax-only", source)
            tc.require(f"irqbus: {reason}" in done.stderr, f"{definition}\n{done.stderr}")


if __name__ == "__main__":
    main()
