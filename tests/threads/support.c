#include "support.h"

pthread_t start(void *(*routine)(void *), void *argument)
{
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, routine, argument), 0);
    return thread;
}

void give(void *context)
{
    sem_post(context);
}
