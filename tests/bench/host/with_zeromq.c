// inproc publish and subscribe. XPUB is PUB that shows when subscribers have joined, and that can
// wait rather than drop.
#include "transport.h"

#include <stdio.h>
#include <zmq.h>

static void *context;
static void *sockets[MAX_WRITERS + MAX_SUBSCRIBERS];
static int writer_count;
static int socket_count;

static void set(void *socket, int option, int value)
{
    require(zmq_setsockopt(socket, option, &value, sizeof value) == 0, "no such option");
}

static void open_sockets(int writers, int subscribers)
{
    context = zmq_ctx_new();
    writer_count = writers;
    socket_count = writers + subscribers;
    for (int i = 0; i < socket_count; i++) {
        sockets[i] = zmq_socket(context, i < writers ? ZMQ_XPUB : ZMQ_SUB);
        set(sockets[i], i < writers ? ZMQ_SNDHWM : ZMQ_RCVHWM, DEPTH);
        if (i >= writers) {
            require(zmq_setsockopt(sockets[i], ZMQ_SUBSCRIBE, "", 0) == 0, "cannot subscribe");
        }
    }
    for (int writer = 0; writer < writers; writer++) {
        char address[32];
        snprintf(address, sizeof address, "inproc://%d", writer);
        set(sockets[writer], ZMQ_XPUB_NODROP, 1);
        set(sockets[writer], ZMQ_XPUB_VERBOSE, 1);
        require(zmq_bind(sockets[writer], address) == 0, "cannot bind");
        for (int i = writers; i < socket_count; i++) {
            char joined;
            require(zmq_connect(sockets[i], address) == 0 &&
                        zmq_recv(sockets[writer], &joined, 1, 0) == 1,
                    "cannot connect");
        }
    }
}

static void send_one(int writer, const message *sent)
{
    require(zmq_send(sockets[writer], sent, sizeof *sent, 0) == sizeof *sent, "cannot send");
}

static void receive_one(int subscriber, message *got)
{
    require(zmq_recv(sockets[writer_count + subscriber], got, sizeof *got, 0) == sizeof *got,
            "cannot receive");
}

static void close_sockets(void)
{
    for (int i = 0; i < socket_count; i++) {
        zmq_close(sockets[i]);
    }
    zmq_ctx_term(context);
}

const transport zeromq_transport = {"ZeroMQ",    open_sockets, send_one,
                                    receive_one, NULL,         close_sockets};
