// Turns plots into scenarios, and keeps their transcripts.
#include "stage.h"
#include "../scenario.h"

stage_objects stage;

enum { SCRIBBLE = 0xDB };

static void record(event happened)
{
    if (stage.seen.length < MAX_EVENTS) {
        stage.seen.events[stage.seen.length++] = happened;
    }
}

void write_payload(void *bytes, const call *request)
{
    for (unsigned i = 0; i < request->size; i++) {
        ((unsigned char *)bytes)[i] = (unsigned char)(request->id + 32 * i);
    }
}

void scribble(void *bytes, size_t size)
{
    __builtin_memset(bytes, SCRIBBLE, size);
}

static bool is_scribbled(const void *bytes, size_t from, size_t size)
{
    while (from < size && ((const unsigned char *)bytes)[from] == SCRIBBLE) {
        from++;
    }
    return from >= size;
}

result read_payload(irqbus_status status, const void *bytes, const irqbus_info *info)
{
    result seen = {(uint8_t)status, 0, just(info->topic).value, just(info->size).value,
                   just(info->lost).value};
    const unsigned char *payload = bytes;
    if (payload && info->size != 0) {
        seen.id = info->size <= LONG_SIZE ? payload[0] : DAMAGED;
        for (unsigned i = 0; i < info->size && seen.id != DAMAGED; i++) {
            seen.id = payload[i] == (unsigned char)(seen.id + 32 * i) ? seen.id : DAMAGED;
        }
    }
    return seen;
}

result read_received(irqbus_status status, const buffer *received, const irqbus_info *info)
{
    const bool is_ok = status == IRQBUS_OK;
    result seen = is_ok || status == IRQBUS_TOO_BIG
                      ? read_payload(status, is_ok ? received : NULL, info)
                      : just(status);
    if (!is_scribbled(received, is_ok ? info->size : 0, sizeof *received)) {
        seen.id = DAMAGED;
    }
    return seen;
}

void on_wake(void *object)
{
    play_wake((unsigned)(uintptr_t)object);
}

void on_done(void *context)
{
    (void)context;
    play_done();
}

static void note_touched(unsigned object)
{
    record((event){.kind = TOUCHED_WHEN_FREED, .object = (uint8_t)object});
}

static void watch(const volatile void *address)
{
    const uintptr_t offset = (uintptr_t)address - (uintptr_t)stage.subscribers;
    if (offset < sizeof stage.subscribers) {
        const unsigned object = offset < sizeof(subscriber_memory) ? SUBJECT : NEIGHBOUR;
        if (stage.program.is_freed[object]) {
            note_touched(object);
        }
    }
}

static char *append(char *end, const char *separator, const char *word)
{
    for (const char *from = separator; *from; from++) {
        *end++ = *from;
    }
    while ((*end = *word++) != '\0') {
        end++;
    }
    return end;
}

static const scenario *describe(unsigned index)
{
    static char name[160];
    static scenario described = {.name = name};
    plot story;
    if (!plot_at(index, &story)) {
        return NULL;
    }
    char *end = append(name, "", story.actions[2] ? "triple" : "pair");
    end = append(end, "/", story.start->name);
    end = append(end, "/", story.kind->name);
    end = append(end, "/", story.sleeps ? "sleeping" : "polled");
    end = append(end, "/", story.actions[0]->name);
    for (unsigned i = 1; i < CONTEXTS; i++) {
        const action *interrupt = story.actions[i];
        described.handlers[i - 1] = interrupt ? (handler){interrupt->name, i, NULL} : (handler){0};
        end = interrupt ? append(end, "+", interrupt->name) : end;
    }
    return &described;
}

static void set_up(unsigned index)
{
    __builtin_memset(&stage, 0, sizeof stage);
    playing = &stage.program;
    plot_at(index, &playing->story);
    playing->perform = library_perform;
    playing->report = record;
    playing->trusts_hooks = playing->story.sleeps;
    play_set_up();
}

static void act(unsigned handler_index)
{
    playing = &stage.program;
    play_action(handler_index == MAIN_ROUTINE ? 0 : handler_index + 1);
}

// The verdict is the model's, which runs on the host.
static const char *finish(void)
{
    playing = &stage.program;
    play_to_the_end();
    for (unsigned object = SUBJECT; object <= NEIGHBOUR; object++) {
        if (playing->is_freed[object] &&
            !is_scribbled(&stage.subscribers[object - SUBJECT], 0, sizeof(subscriber_memory))) {
            return "a subscriber was written to after it had been freed";
        }
    }
    return NULL;
}

const family generated_family = {plot_count, describe, set_up, act,
                                 finish,     watch,    &stage, sizeof stage};

const struct transcript *scenario_transcript(void)
{
    return &stage.seen;
}
