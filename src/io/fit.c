/* Choosing the group size for a file.
 *
 * Memory peaks when the body is handed out, or else in the walk. At the first, the leading group
 * holds the LMI and the prepared body, and each node receives the parts that its ranks need. In the
 * walk only those parts are left, beside each rank's own matrices. */
#include "io/fit.h"

#include <spectrawalk/groups.h>

#include "io/read.h"

#include <math.h>
#include <sys/stat.h>

/* In bytes for each cell of the dense blocks' squares: three matrices of doubles, and five. */
static const double PREPARING = 24.0;
static const double WALKING = 40.0;

/* A batch has as many chains, each with its own matrices, as fit into a fixed budget. */
static const double FULL_BATCH = 256.0; /* A cell. */
static const double MOST_BATCH_BYTES = 170e6;

/* Looking through a file takes half as long as reading it. A small one is looked at anyway, since
 * it may hold a huge sparse block; a larger one only if it might not fit at MOST_GROWTH times its
 * size. */
enum { CHEAP_FILE_BYTES = 16 << 20, MOST_GROWTH = 100 };

/* Whether a node has a rank in this place of some group. */
static bool holds_place(int ranks, const bool *on_node, int group_size, int place)
{
    for (int rank = place; rank < ranks; rank += group_size)
        if (on_node[rank])
            return true;
    return false;
}

sw_memory sw_memory_needed(const sw_footprint *lmi, int ranks, const bool *on_node, int group_size)
{
    int residents = 0;
    int leaders = 0;
    int places = 0;
    for (int rank = 0; rank < ranks; rank++) {
        residents += on_node[rank];
        leaders += on_node[rank] && rank < group_size;
        places += rank < group_size && holds_place(ranks, on_node, group_size, rank);
    }
    const double part = lmi->bytes / group_size;
    const double cells = lmi->square_cells / group_size;
    const double received = group_size < ranks ? part : 0.0;
    const double leading = 2.0 * part + PREPARING * cells;
    const double walking =
        fmax(WALKING * cells, fmin(FULL_BATCH * cells, MOST_BATCH_BYTES / group_size));
    /* The triangle's tiles are not dealt out quite evenly. */
    const double busiest = 1.0 + (sqrt(group_size) - 1.0) * 2.0 * SW_TILE / lmi->largest_order;
    return (sw_memory){
        .process = busiest * fmax(leaders > 0 ? leading + received : 0.0, part + walking),
        .shared = fmax(leaders * leading + places * received, places * part + residents * walking)};
}

static bool fits_everywhere(const sw_context *context, sw_memory needed, sw_memory at_hand)
{
    double short_of_it = needed.process > at_hand.process || needed.shared > at_hand.shared;
    sw_comm_max(context->world, &short_of_it, 1);
    return short_of_it == 0.0;
}

static bool worth_probing(const sw_context *context, const char *path, sw_memory at_hand)
{
    struct stat file;
    bool worth = sw_context_rank(context) == 0 && stat(path, &file) == 0 &&
                 (file.st_size <= CHEAP_FILE_BYTES ||
                  (double)file.st_size * MOST_GROWTH > fmin(at_hand.process, at_hand.shared));
    sw_comm_broadcast(context->world, 0, &worth, sizeof worth);
    return worth;
}

static sw_status choose_size(sw_context *context, const sw_footprint *lmi, sw_memory at_hand,
                             int *size)
{
    const int ranks = sw_context_ranks(context);
    sw_pool pool = {0};
    bool *const on_node = SW_NEW(&pool, bool, ranks);
    const sw_status status = sw_world_status(context, &pool);
    if (status == SW_OK) {
        sw_comm_find_neighbours(context->world, on_node);
        for (*size = 1; *size < ranks; ++*size)
            if (ranks % *size == 0 &&
                fits_everywhere(context, sw_memory_needed(lmi, ranks, on_node, *size), at_hand))
                break;
    }
    sw_pool_release(&pool);
    return status;
}

#define TOO_LARGE                                                                                  \
    "without groups of ranks this LMI (%.0f MB, with a block of order %d) would not fit "          \
    "the memory that the job may use, "

sw_status sw_context_fit_groups(sw_context *context, const char *path, sw_format format)
{
    SW_TRY(sw_context_set_groups(context, SW_KERNEL_AUTO, 1));
    if (sw_context_ranks(context) == 1)
        return SW_OK;
    const sw_memory at_hand = sw_memory_at_hand();
    sw_footprint lmi;
    if (!worth_probing(context, path, at_hand) ||
        sw_lmi_probe(context, path, format, &lmi) != SW_OK || lmi.largest_order < SW_LARGE_ORDER)
        return SW_OK;
    int size = 1;
    SW_TRY(choose_size(context, &lmi, at_hand, &size));
    if (size == 1)
        return SW_OK;
    if (SW_SCALAPACK)
        sw_warn(context, TOO_LARGE "so the scalapack kernel runs with `group_size` %d",
                lmi.bytes / 1e6, lmi.largest_order, size);
    else
        sw_warn(context, TOO_LARGE "and this build has no ScaLAPACK to spread it", lmi.bytes / 1e6,
                lmi.largest_order);
    return sw_context_set_groups(context, SW_KERNEL_AUTO, SW_SCALAPACK ? size : 1);
}
