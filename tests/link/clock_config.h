// A clock that stands still, with four different bytes.
#define IRQBUS_CLOCK() 0x0A0B0C0DU
