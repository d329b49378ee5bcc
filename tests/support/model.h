/* Small LMIs as dense arrays, and the changes that disguise a body without changing what it is. */
#ifndef SW_TESTS_MODEL_H
#define SW_TESTS_MODEL_H

#include "core/random.h"
#include "support/check.h"

enum { MODEL_VARIABLES = 12, MODEL_ORDER = 40 };

/* One matrix, whose blocks are left for preparation to find. Start from `{.n = ...}`. */
typedef struct model {
    int n, m;
    double a[MODEL_VARIABLES + 1][MODEL_ORDER][MODEL_ORDER];
    double log_stretch; /* How much the changes so far have added to the log of the volume. */
    double log_unit[MODEL_VARIABLES]; /* And to the log of each variable's unit. */
} model;

/* Adds `size` zero rows and columns, and returns the first. */
int model_grow(model *lmi, int size);

/* Sets an entry of A_matrix and its mirror image. */
void model_set(model *lmi, int matrix, int row, int column, double value);

/* Adds the inequality row[0] + row[1] x1 + ... + row[n] xn >= 0. */
void model_add_row(model *lmi, const double *row);

/* Adds low <= x_variable <= high, counting from 1. An infinite bound adds no row. */
void model_add_range(model *lmi, int variable, double low, double high);

/* Adds all of `other`, which has the same variables. */
void model_append(model *lmi, const model *other);

/* Each takes the size of the change: a range of factors, a distance, or a condition number. */
void model_scale_variables(model *lmi, sw_random *random, double range);
void model_scale_rows(model *lmi, sw_random *random, double range);
void model_shift(model *lmi, sw_random *random, double distance);
void model_mix_variables(model *lmi, sw_random *random, double condition);
void model_mix_rows(model *lmi, sw_random *random, double condition);
void model_shuffle_rows(model *lmi, sw_random *random);

/* The least eigenvalue of weight A0 + x1 A1 + ... + xn An, with its rows scaled so that the terms
 * of each are of size 1 where variable j is as large as size[j]. */
double model_least_slack(const model *lmi, double weight, const double *x, const double *size);

sw_lmi *model_lmi(sw_context *context, const model *lmi);

sw_status model_prepare(sw_context *context, const model *lmi, const sw_body_options *options,
                        sw_body **body);

double random_normal(sw_random *random);

/* From `low` to `high`, both included. */
int random_between(sw_random *random, int low, int high);

#endif
