/* The way back from the user's x to a prepared body's z. Not collective. */
#ifndef SW_PREPARE_CHART_H
#define SW_PREPARE_CHART_H

#include "matrix/basis.h"
#include "prepare/body.h"

typedef struct sw_chart {
    const double *origin;
    sw_basis hull;
    double *width; /* How far each x reaches on the unit ball of z. */
} sw_chart;

/* For a body that is not empty, which it borrows. */
sw_status sw_chart_create(sw_context *context, sw_pool *pool, const sw_body *body, sw_chart *out);

/* z[0], z[stride], ... get the coordinates of a point, or of a direction. `rest`, of n values, gets
 * the part that lies outside the affine hull. Returns whether that is at most the share `tolerance`
 * of the terms in each coordinate. `work` holds the body's dimension. */
bool sw_chart_locate(const sw_chart *chart, const double *x, bool is_direction, double tolerance,
                     double *z, int stride, double *rest, double *work);

/* The gradient in x, within the hull, of a function whose gradient in z is given. */
void sw_chart_gradient(const sw_chart *chart, const double *in_z, int stride, double *in_x,
                       double *work);

#endif
