/* Taking out of a projection's LMI the directions in which only the hidden variables run off. */
#ifndef SW_PREPARE_CONFINE_H
#define SW_PREPARE_CONFINE_H

#include "lmi/lmi.h"
#include "prepare/prepared.h"

/* How far the verdicts behind a step can be trusted. */
typedef struct sw_trust {
    char doubt[SW_DOUBT_BYTES]; /* Empty if they are all certified. */
    double residual;
} sw_trust;

/* Takes in one more verdict. The first doubt stands. */
void sw_trust_add(sw_trust *trust, const char *doubt, double residual);

/* *out is an LMI whose projection has the same closure, and whose hidden variables are bounded for
 * each x; or NULL if `lmi` is so already. The projection must not be empty, and no block spread.
 * Not collective. */
sw_status sw_lmi_confine(sw_context *context, const sw_lmi *lmi, sw_trust *trust, sw_lmi **out);

#endif
