/* The whole lines that a body holds. */
#ifndef SW_PREPARE_LINES_H
#define SW_PREPARE_LINES_H

#include "prepare/reduced.h"

/* Finds them, and leaves a section across them. Comes before any restriction. Collective over the
 * group. */
sw_status sw_lines_remove(sw_context *context, sw_reduced *body);

#endif
