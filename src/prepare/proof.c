#include "prepare/proof.h"

void sw_proof_point(const sw_proof *proof, const double *z, long double *point)
{
    const int d = proof->checker->hull.parameters;
    for (int j = 0; j < d; j++) {
        const sw_terms terms = sw_row_matrix_terms(&proof->fold, (size_t)j);
        long double folded = proof->fold.rows > 0 ? 0.0L : (long double)z[j];
        for (int k = 0; k < terms.count; k++)
            folded += (long double)terms.value[k] * (long double)z[sw_terms_variable(terms, k)];
        point[j] = (long double)proof->centre[j] + (long double)proof->scale[j] * folded;
    }
    point[d] = 1.0L;
}
