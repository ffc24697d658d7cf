typedef struct { double x; } KernelWork;
#include "biofmu_instance.h"
static Status kernel_sample(Instance *self) { (void)self; return STATUS_OK; }
