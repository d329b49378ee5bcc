/* The dimension of a body's projection onto its first variables. Not collective. */
#ifndef SW_CERTIFY_SHADOW_H
#define SW_CERTIFY_SHADOW_H

#include "certify/checker.h"

/* For a checker that has accepted a point inside. The projection has at least *dimension, and if
 * *exact is set, no more. That is left unset only where the proof would take too long. */
sw_status sw_check_shadow(sw_context *context, const sw_checker *checker, int visible,
                          int *dimension, bool *exact);

#endif
