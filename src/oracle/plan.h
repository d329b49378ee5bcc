/* Planning an oracle: which kernel serves which block of a pencil, how many chains make a batch,
 * and what a query costs. */
#ifndef SW_ORACLE_PLAN_H
#define SW_ORACLE_PLAN_H

#include <spectrawalk/run.h>

#include "lmi/pencil.h"

enum { SW_MAX_DEGREE = 8 };

typedef struct sw_oracle_plan {
    sw_kernel kernel; /* AUTO chooses block by block. */
    sw_simd simd;
    bool single;  /* Floats in the lanes kernel. */
    int degree;   /* The most that any call will name. */
    int width;    /* Only the first `width` lanes are used. */
    bool coarse;  /* A projection's exits need be no better than floats would make them. */
    bool centred; /* Its normals must be as good as its exits, and not just as their root. */
} sw_oracle_plan;

/* Checks the kernel and instruction set, settles `simd`, clears `single` where the pencil cannot
 * use it, and sets `width` to the batch size that suits the pencil, whatever the rank count. */
sw_status sw_oracle_settle(sw_context *context, const sw_pencil *pencil, sw_oracle_plan *plan);

/* The kernel that serves the largest block. */
sw_kernel sw_oracle_main_kernel(const sw_pencil *pencil, const sw_oracle_plan *plan);

/* A model of the seconds that one line query takes for a whole batch. It reads no clock. */
double sw_oracle_cost(const sw_pencil *pencil, const sw_oracle_plan *plan);

/* Never AUTO. */
sw_kernel sw_block_kernel(const sw_block *block, const sw_oracle_plan *plan);

/* What each cell of a dense rounding map adds to that. */
double sw_oracle_cell_cost(const sw_oracle_plan *plan);

#endif
