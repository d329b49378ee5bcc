#include "matrix/triangle.h"

#include <cblas.h>

/* Vectors stored by rows are their own transpose stored by columns, so L divides from the right. */
void sw_triangle_solve(int order, const double *lower, bool transposed, int count, double *x,
                       int stride)
{
    if (count == 1)
        cblas_dtrsv(CblasColMajor, CblasLower, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
                    order, lower, order, x, stride);
    else if (count > 1)
        cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, transposed ? CblasNoTrans : CblasTrans,
                    CblasNonUnit, count, order, 1.0, lower, order, x, stride);
}
