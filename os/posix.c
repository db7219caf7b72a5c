// The port for POSIX threads. A thread sleeps on a semaphore, which a signal handler may post.
#if defined(__unix__) && !defined(_GNU_SOURCE)
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#define _GNU_SOURCE // for sem_clockwait; it has to stand before every header
#endif

#include <irqbus/config.h>

#if IRQBUS_OS == IRQBUS_OS_POSIX
#include <irqbus/port.h>

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <time.h>

// Elsewhere, setting the date back makes a timeout late. It never makes one early.
#if defined(__GLIBC__) && defined(__USE_GNU) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 30)
#define SLEEP_CLOCK CLOCK_MONOTONIC
#define WAIT_UNTIL(semaphore, time) sem_clockwait(semaphore, SLEEP_CLOCK, time)
#else
#define SLEEP_CLOCK CLOCK_REALTIME
#define WAIT_UNTIL(semaphore, time) sem_timedwait(semaphore, time)
#endif

typedef struct posix_thread {
    sem_t wakes;
    bool is_set_up;
    unsigned scheduler_locks;
} posix_thread;

static __thread posix_thread this_thread;
static pthread_once_t mutexes_once = PTHREAD_ONCE_INIT;
static pthread_mutex_t mutexes[IRQBUS_MUTEXES + 1]; // the last is the scheduler lock
static pthread_t copier_threads[IRQBUS_COPIER_TASKS];

uintptr_t irqbus_port_context(void)
{
    return (uintptr_t)&this_thread;
}

bool irqbus_port_in_handler(void)
{
    return false;
}

bool irqbus_port_may_wake(void)
{
    return true;
}

void *irqbus_port_blockable_task(void)
{
    if (!this_thread.is_set_up) {
        this_thread.is_set_up = sem_init(&this_thread.wakes, 0, 0) == 0;
    }
    return this_thread.is_set_up && this_thread.scheduler_locks == 0 ? &this_thread : NULL;
}

static IRQBUS_NOINLINE bool take_wake_up(uint32_t ticks)
{
    if (ticks == UINT32_MAX) {
        return sem_wait(&this_thread.wakes) == 0;
    }
    struct timespec end;
    clock_gettime(SLEEP_CLOCK, &end);
    const long nanoseconds = end.tv_nsec + (long)(ticks % 1000) * 1000000;
    end.tv_sec += (time_t)(ticks / 1000) + nanoseconds / 1000000000;
    end.tv_nsec = nanoseconds % 1000000000;
    return WAIT_UNTIL(&this_thread.wakes, &end) == 0;
}

bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks)
{
    volatile bool is_woken;
    if (waiter->cancel) {
        pthread_cleanup_push(waiter->cancel, waiter->wait);
        is_woken = take_wake_up(ticks);
        pthread_cleanup_pop(0);
    } else {
        int state;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
        is_woken = take_wake_up(ticks);
        pthread_setcancelstate(state, &state);
    }
    // The semaphore orders the same, but ThreadSanitizer does not know sem_clockwait.
    (void)__atomic_load_n(&waiter->data, __ATOMIC_ACQUIRE);
    return is_woken;
}

void irqbus_port_wake(irqbus_waiter *waiter)
{
    const int error = errno;
    posix_thread *thread = waiter->task;
    (void)__atomic_exchange_n(&waiter->data, thread, __ATOMIC_ACQ_REL);
    sem_post(&thread->wakes);
    errno = error;
}

uint64_t irqbus_port_ticks(uint32_t milliseconds)
{
    return milliseconds;
}

uint32_t irqbus_port_ticks_since(uint32_t *mark)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const uint32_t then = *mark;
    *mark = (uint32_t)now.tv_sec * 1000 + (uint32_t)(now.tv_nsec / 1000000);
    return *mark - then;
}

static void create_mutexes(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    for (size_t i = 0; i <= IRQBUS_MUTEXES; i++) {
        if (pthread_mutex_init(&mutexes[i], &attributes) != 0) {
            pthread_mutex_init(&mutexes[i], NULL); // this system has no priority inheritance
        }
    }
    pthread_mutexattr_destroy(&attributes);
}

void irqbus_port_lock_mutex(unsigned index)
{
    pthread_once(&mutexes_once, create_mutexes);
    pthread_mutex_lock(&mutexes[index]);
}

void irqbus_port_unlock_mutex(unsigned index)
{
    pthread_mutex_unlock(&mutexes[index]);
}

void irqbus_port_lock_scheduler(void)
{
    if (this_thread.scheduler_locks++ == 0) {
        irqbus_port_lock_mutex(IRQBUS_MUTEXES);
    }
}

void irqbus_port_unlock_scheduler(void)
{
    if (--this_thread.scheduler_locks == 0) {
        irqbus_port_unlock_mutex(IRQBUS_MUTEXES);
    }
}

static void *run_copier_thread(void *index)
{
    irqbus_run_copier_task((unsigned)(uintptr_t)index);
    return NULL;
}

// The thread inherits the caller's scheduling. It takes none of the signals that are meant for the
// program, only those of its own faults.
irqbus_status irqbus_port_create_task(unsigned index)
{
    static const int faults[] = {SIGBUS, SIGFPE, SIGILL, SIGSEGV};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        sigdelset(&blocked, faults[i]);
    }
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    const int error =
        pthread_create(&copier_threads[index], NULL, run_copier_thread, (void *)(uintptr_t)index);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error == 0 ? IRQBUS_OK : IRQBUS_FULL;
}

void irqbus_port_delete_task(unsigned index)
{
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    pthread_join(copier_threads[index], NULL);
    pthread_setcancelstate(state, &state);
}

#endif
