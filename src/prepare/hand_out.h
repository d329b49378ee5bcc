/* Giving every rank what the leading group has prepared, but for the pencil and the proof. */
#ifndef SW_PREPARE_HAND_OUT_H
#define SW_PREPARE_HAND_OUT_H

#include "prepare/prepared.h"

/* Collective. The other ranks' arrays go in `pool`. */
sw_status sw_prepared_hand_out(sw_context *context, sw_pool *pool, sw_prepared *made);

#endif
