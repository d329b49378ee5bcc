/* Some coordinates of the points in a file that `sample` wrote. */
#ifndef SW_CLI_PLOT_POINTS_H
#define SW_CLI_PLOT_POINTS_H

#include "cli/cli.h"

enum { SW_CLI_MOST_VARIABLES = 6 };

typedef struct sw_cli_points {
    int dimension; /* Of the whole points. */
    int variable_count;
    int variables[SW_CLI_MOST_VARIABLES]; /* From 0. */
    size_t count;
    double *rows;      /* For each point its chain, then the variables. */
    double *first;     /* The whole of the first point. */
    bool leaves_slice; /* Whether a later one differs from it in a variable that is not kept. */
} sw_cli_points;

/* Sets the variables from --variables, or else to the first `usual`, given points->dimension. */
sw_status sw_cli_choose_variables(sw_cli *cli, int usual, sw_cli_points *points);

/* Whether a whole point agrees with the first, to roundoff, in the variables that are not kept. */
bool sw_cli_is_in_slice(const sw_cli_points *points, const double *x);

/* Adds a whole point. */
void sw_cli_points_add(sw_cli *cli, sw_cli_points *points, int chain, const double *x);

/* A point's chain at place 0, then its variables. */
const double *sw_cli_point(const sw_cli_points *points, size_t index);

/* Whether a file that begins with these bytes, and a NUL after them, holds points. */
bool sw_cli_holds_points(const char *start, size_t length);

sw_status sw_cli_points_read(sw_cli *cli, const char *path, int usual, sw_cli_points *out);

#endif
