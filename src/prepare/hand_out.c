/* The leading group's arrays travel in two passes, with an agreement between them: the other ranks
 * first make room, and then all broadcast. The leader's pointers tell them which arrays exist. */
#include "prepare/hand_out.h"

enum { MATRICES = 5 };

typedef struct courier {
    const sw_comm *peers;
    sw_pool *pool;
    bool sending;
} courier;

static void *carry(const courier *by, void *array, size_t count, size_t size)
{
    if (array && by->sending)
        sw_comm_broadcast(by->peers, 0, array, count * size);
    else if (array && sw_comm_rank(by->peers) != 0)
        return sw_pool_array(by->pool, count, size);
    return array;
}

static void carry_matrix(const courier *by, sw_row_matrix *matrix, size_t stored)
{
    matrix->value = carry(by, matrix->value, stored, sizeof *matrix->value);
    matrix->start = carry(by, matrix->start, matrix->rows + 1, sizeof *matrix->start);
    matrix->index = carry(by, matrix->index, stored, sizeof *matrix->index);
}

static void carry_vectors(const courier *by, sw_prepared *made)
{
    const size_t n = made->to_user.linear.rows;
    sw_lift *const lift = &made->lift;
    made->to_pencil.origin =
        carry(by, made->to_pencil.origin, made->to_pencil.linear.rows, sizeof(double));
    made->to_user.origin = carry(by, made->to_user.origin, n, sizeof(double));
    made->ray = carry(by, made->ray, n, sizeof(double));
    lift->orders = carry(by, lift->orders, (size_t)lift->block_count, sizeof(int));
    lift->copies = carry(by, lift->copies, lift->entries, sizeof(double));
    lift->centre = carry(by, lift->centre, lift->entries, sizeof(double));
    lift->dual_centre = carry(by, lift->dual_centre, lift->entries, sizeof(double));
}

sw_status sw_prepared_hand_out(sw_context *context, sw_pool *pool, sw_prepared *made)
{
    courier by = {sw_comm_peers(context), pool, false};
    sw_row_matrix *const matrices[MATRICES] = {&made->to_pencil.linear, &made->to_user.linear,
                                               &made->lift.visible, &made->lift.basis,
                                               &made->lift.against};
    size_t stored[MATRICES];
    for (int i = 0; i < MATRICES; i++)
        stored[i] = sw_row_matrix_stored(matrices[i]);
    sw_comm_broadcast(by.peers, 0, stored, sizeof stored);
    sw_comm_broadcast(by.peers, 0, made, sizeof *made);
    for (int pass = 0; pass < 2; pass++) {
        by.sending = pass == 1;
        for (int i = 0; i < MATRICES; i++)
            carry_matrix(&by, matrices[i], stored[i]);
        carry_vectors(&by, made);
        SW_TRY(sw_world_status(context, pool));
    }
    return SW_OK;
}
