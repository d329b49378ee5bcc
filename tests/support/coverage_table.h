/* The main function of a study of coverage, which prints a row for each case. */
#ifndef SW_TESTS_COVERAGE_TABLE_H
#define SW_TESTS_COVERAGE_TABLE_H

#include "support/exact_bodies.h"

typedef struct coverage_row {
    const char *name;
    double error; /* That the runs were asked for, at 95% confidence. */
    coverage found;
} coverage_row;

/* The arguments are the first row to run and the last, from 0; all by default. Returns the exit
 * code, which is 1 if any row is biased, or if the intervals hold too seldom or too often. */
int coverage_table(int count, char **arguments, int rows, coverage_row (*run)(sw_context *, int));

#endif
