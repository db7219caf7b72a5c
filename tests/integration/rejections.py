"""What must fail to build does, with a message that says why."""

import re
from pathlib import Path

import toolchain as tc

PRELUDE = """
#include <irqbus/bus.h>
typedef struct point { int x, y; } point;
enum { TOPIC };
IRQBUS_TOPIC_TYPE(TOPIC, point);
extern irqbus bus;
extern irqbus_publisher out;
extern irqbus_subscriber in;
extern irqbus_state now;
"""
BAD_CODE = {
    "IRQBUS_PUBLISHER_DEFINE(p, bus, 4, 0);": "depth must be",
    "IRQBUS_PUBLISHER_DEFINE(p, bus, -1, 1);": "size must be",
    "IRQBUS_SUBSCRIBER_DEFINE(s, 4, -1, IRQBUS_LOSSLESS);": "depth must be",
    "IRQBUS_SUBSCRIBER_DEFINE(s, 65536, 1, IRQBUS_LOSSLESS);": "size must be",
    "IRQBUS_SUBSCRIBER_DEFINE(s, 4, 1, 3);": "policy must be",
    "IRQBUS_SHARED_PUBLISHER_DEFINE(p, bus, 4, 1, 0);": "nesting must be",
    "IRQBUS_CALLBACK_DEFINE(c, NULL, NULL);": "irqbus: callback must be|invalid type argument",
    "IRQBUS_RETAINED_DEFINE(r, 32, 4);": "topic must be",
    "IRQBUS_PACKED_SUBSCRIBER_DEFINE(s, 82, IRQBUS_PACKED_SIZE(82) - 1, IRQBUS_LOSSLESS);":
        "must hold the largest payload",
    "IRQBUS_PACKED_SUBSCRIBER_DEFINE(s, 4, -1, IRQBUS_LOSSLESS);": "must hold the largest payload",
    "IRQBUS_PACKED_SUBSCRIBER_DEFINE(s, 65536, 99999, IRQBUS_LOSSLESS);": "size must be",
    "IRQBUS_PACKED_SUBSCRIBER_DEFINE(s, 4, 99, 3);": "policy must be",
    "IRQBUS_STATE_DEFINE(s, bus, 32, 4);": "topic must be",
    "IRQBUS_STATE_DEFINE(s, bus, 0, -1);": "size must be",
    "void f(double *d) { IRQBUS_STATE_SET(&now, TOPIC, d); }": "not of the type",
    "int f(const point *p) { return IRQBUS_STATE_GET(&now, TOPIC, p, NULL); }": "not of the type",
    "enum { FAR = 32 }; IRQBUS_TOPIC_TYPE(FAR, int);": "topic must be",
    "typedef struct { IRQBUS_ALIGNAS(64) int x; } wide; enum { W }; IRQBUS_TOPIC_TYPE(W, wide);":
        "IRQBUS_MIN_ALIGN",
    "void f(double *d) { IRQBUS_PUBLISH(&out, TOPIC, d); }": "not of the type",
    "void f(void *v) { IRQBUS_PUBLISH(&out, TOPIC, v); }": "not of the type",
    "int f(long *n) { return IRQBUS_RECEIVE(&in, TOPIC, n, NULL); }": "not of the type",
    "int f(const point *p) { return IRQBUS_RECEIVE(&in, TOPIC, p, NULL); }": "not of the type",
}
BAD_CPP = {
    "struct owner { ~owner(); }; enum { O }; IRQBUS_TOPIC_TYPE(O, owner);": "trivially copyable",
    "struct base { virtual void f(); }; enum class T { A }; IRQBUS_TOPIC_TYPE(T::A, base);":
        "trivially copyable",
    "enum class T : long long { A = 1LL << 32 }; IRQBUS_TOPIC_TYPE(T::A, int);": "topic must be",
    "enum class T { A }; IRQBUS_TOPIC_TYPE(T::A, int); "
    "void f(point *p) { IRQBUS_PUBLISH(&out, T::A, p); }": "not of the type",
    "enum class T { A }; void f(point *p) { IRQBUS_PUBLISH(&out, T::A, p); }":
        "error: use of .*IRQBUS_TOPIC_TYPE",
    "enum class T { A = 32 }; IRQBUS_RETAINED_DEFINE(r, T::A, 4);": "topic must be",
    "void f(int n) { IRQBUS_CALLBACK_DEFINE(c, [n](void *, const void *, const irqbus_info *) {}, "
    "NULL); }": "irqbus: callback must be|no match for",
    "IRQBUS_TOPIC_TYPE(TOPIC, int);": "redefinition of .*IRQBUS_TOPIC_TYPE",
}
BAD_BUILDS = [
    (["clang", "--target=avr", "-mmcu=atmega328p", "-ffreestanding"], "stores a pointer in two"),
    (["gcc", "-D__SDCC"], "define IRQBUS_UNINTERRUPTED"),
    ([*tc.M0_GCC, tc.queue_flag("atomic")], "lock-free atomic exchange"),
    (["gcc", "-DIRQBUS_QUEUE=FASTEST"], "IRQBUS_QUEUE must be"),
    (["gcc", "-DIRQBUS_TOPICS=0"], "IRQBUS_TOPICS must be"),
    (["gcc", "-DIRQBUS_MIN_ALIGN=24"], "power of two"),
    (["gcc", "-DIRQBUS_MAX_ALIGN=6"], "IRQBUS_MAX_ALIGN must be"),
    (["clang", "-ffreestanding", "-U__CHAR_BIT__", "-D__CHAR_BIT__=16"], "must have 8 bits"),
    (["gcc", "-DIRQBUS_MAX_NESTING=0"], "IRQBUS_MAX_NESTING must be"),
    (["gcc", "-DIRQBUS_TASK_LOCK()=f()"], "or neither"),
]
OTHER_LAYOUTS = [tc.queue_flag("levels"), "-DIRQBUS_TOPICS=64", "-DIRQBUS_MIN_ALIGN=32",
                 "-DIRQBUS_STATS=1", "-DIRQBUS_MAX_NESTING=4", "-DIRQBUS_CACHE_LINE=128",
                 "-DIRQBUS_MAX_ALIGN=8", *tc.ORIGIN]
# Each is all that one file of a program does with the library.
USES = [
    "IRQBUS_DEFINE(mine);",
    "IRQBUS_PUBLISHER_DEFINE(mine, bus, 4, 1);",
    "IRQBUS_SUBSCRIBER_DEFINE(mine, 4, 1, IRQBUS_DROP_NEWEST);",
    "IRQBUS_MESSAGE_DEFINE(mine);",
    "void f(void) { irqbus_publish(&out, 0, NULL, 0); }",
    "int f(int *n) { return irqbus_receive(&in, n, sizeof *n, NULL); }",
    "int f(irqbus *b) { return irqbus_init(b, NULL, NULL); }",
    "int f(void *s) { return irqbus_publisher_init(&out, &bus, 1, 1, s, 99); }",
    "int f(void *s) { return irqbus_subscriber_init(&in, 1, 1, IRQBUS_LOSSLESS, 0, 0, s, 99); }",
    "unsigned f(void) { return irqbus_publisher_get_stats(&out).refused; }",
    "IRQBUS_STATE_DEFINE(mine, bus, 0, 4);",
    "IRQBUS_PACKED_SUBSCRIBER_DEFINE(mine, 4, 99, IRQBUS_DROP_OLDEST);",
    "void f(void) { irqbus_state_set(&now, NULL, 0); }",
    "int f(int *n) { return irqbus_state_get(&now, n, sizeof *n, NULL); }",
    "int f(void) { point p; return IRQBUS_STATE_GET(&now, TOPIC, &p, NULL); }",
    "int f(const void **p, irqbus_info *i) { return irqbus_input_peek(&bus, 0, p, i); }",
]


def expect_failure(command: list[object], message: str) -> None:
    done = tc.attempt(*command)
    tc.require(done.returncode != 0 and re.search(message, done.stderr),
               f"expected '{message}' from {command}:\n{done.stderr}")


def check_layouts(source: Path) -> None:
    library = tc.compile_all(["gcc", "-fPIC"], [tc.whole_library(source.parent)], source.parent)
    link: list[object] = ["gcc", "-O2", *tc.includes(), source, *library, "-o",
                          source.parent / "out"]
    for index, use in enumerate(USES):
        source.write_text(f"{PRELUDE}{use}\nirqbus bus; irqbus_publisher out; irqbus_subscriber in;"
                          "irqbus_state now; int main(void) { return 0; }\n")
        tc.run(*link)
        for setting in OTHER_LAYOUTS if index == 0 else tc.ORIGIN[:1]:
            expect_failure([*link, setting], "undefined reference to `irqbus_")


def main() -> None:
    with tc.scratch() as folder:
        source = folder / "bad.c"
        for compiler in (["gcc", "-std=c11"], ["clang", "-std=c11"], ["g++", "-std=c++17"]):
            command: list[object] = [*compiler, "-fsyntax-only", *tc.includes(), source]
            source.write_text(PRELUDE)
            tc.run(*command)
            for code, message in (BAD_CODE | (BAD_CPP if "g++" in compiler else {})).items():
                source.write_text(PRELUDE + code)
                expect_failure(command, message)
        for c in ("gcc", "clang"):
            for code in (code for code in BAD_CODE if BAD_CODE[code] == "not of the type"):
                source.write_text(PRELUDE + code)
                expect_failure([c, "-std=c99", "-fsyntax-only", *tc.includes(), source],
                               "error: .*not_of_the_type")
        source.write_text(PRELUDE)
        for compiler, message in BAD_BUILDS:
            expect_failure([*compiler, "-fsyntax-only", *tc.includes(), source], message)
        source.write_text(PRELUDE + "IRQBUS_PUBLISHER_DEFINE(p, bus, 1000, 66);")
        expect_failure([*tc.MSP430_CLANG, "-fsyntax-only", *tc.includes(), source], "more memory")
        check_layouts(source)


if __name__ == "__main__":
    main()
