// A value of each kind of type, laid out by the compiler. The tests read its bytes from the image.
#include <irqbus/bus.h>

typedef enum mode { MODE_REVERSE = -1, MODE_OFF, MODE_FAST = 200 } mode;

typedef struct point {
    int16_t x, y;
} point;

typedef struct nested {
    uint8_t id;
    point path[2];
    int8_t grid[2][3];
    uint64_t big;
    mode gear;
    bool is_on;
    char name[8];
    char words[2][4];
} nested;

typedef struct flags {
    unsigned low : 3;
    signed negative : 7;
    unsigned : 2;
    bool is_set : 1;
    unsigned wide : 17;
    uint8_t after;
} flags;

typedef struct __attribute__((packed)) tight {
    uint8_t first : 5;
    uint32_t across : 30;
    int32_t unaligned;
} tight;

typedef struct reals {
    float tenth, third, infinite;
    double precise;
} reals;

typedef struct tagged {
    uint8_t kind;
    union {
        uint8_t small;
        int8_t negative;
    };
} tagged;

#define SAMPLE_TOPICS(TOPIC) \
    TOPIC(PING)              \
    TOPIC(SPEED, int32_t)    \
    TOPIC(NESTED, nested)    \
    TOPIC(FLAGS, flags)      \
    TOPIC(TIGHT, tight)      \
    TOPIC(REALS, reals)      \
    TOPIC(TAGGED, tagged)    \
    TOPIC(LINE, char, 12)    \
    TOPIC(POINTS, point, 3)  \
    TOPIC(A_NAME_OF_MORE_THAN_THIRTY_TWO_LETTERS, mode)
IRQBUS_TOPICS_DECLARE(SAMPLE_TOPICS);

#define SAMPLE(type, name) __attribute__((used)) static const type sample_##name

SAMPLE(int32_t, SPEED) = -70000;
SAMPLE(nested, NESTED) = {7,
                          {{1, -2}, {3, -4}},
                          {{1, 2, 3}, {-4, -5, -6}},
                          UINT64_MAX,
                          MODE_REVERSE,
                          true,
                          "caf\xC3\xA9",
                          {"ab", "cde"}};
SAMPLE(flags, FLAGS) = {5, -33, true, 100000, 9};
SAMPLE(tight, TIGHT) = {21, 0x2ABCDEF1, -2};
SAMPLE(reals, REALS) = {0.1F, 1.0F / 3, -__builtin_inff(), 0.1};
SAMPLE(tagged, TAGGED) = {1, {255}};
SAMPLE(point, POINTS)[] = {{1, 2}, {3, 4}};

int main(void)
{
    return 0;
}
