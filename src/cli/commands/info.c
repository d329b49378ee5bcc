/* The command `info`: prepares a body, and reports its blocks and what preparation found. */
#include "cli/command.h"
#include "cli/load.h"
#include "cli/report.h"
#include "cli/table_names.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Of equal blocks, in the report. The JSON lists every block. */
enum { MOST_RUNS = 8 };

static void put_blocks(sw_cli *cli)
{
    static const char *const kinds[] = {
        [SW_BLOCK_DIAGONAL] = "diagonal",
        [SW_BLOCK_REAL] = "real",
        [SW_BLOCK_HERMITIAN] = "hermitian",
    };
    json_object *const sizes = sw_cli_put_array(cli->result, "blocks");
    json_object *const names = sw_cli_put_array(cli->result, "block_kinds");
    for (int block = 0; block < sw_lmi_block_count(cli->lmi); block++) {
        const sw_block_kind kind = sw_lmi_block_kind(cli->lmi, block);
        const int size = sw_lmi_block_size(cli->lmi, block);
        sw_cli_put_int(sizes, NULL, kind == SW_BLOCK_DIAGONAL ? -size : size); /* As in SDPA. */
        sw_cli_put_text(names, NULL, kinds[kind]);
    }
}

static sw_status run(sw_cli *cli)
{
    static const char *const statuses[] = {
        [SW_BODY_EMPTY] = "empty",
        [SW_BODY_UNBOUNDED] = "unbounded",
        [SW_BODY_FLAT] = "flat",
        [SW_BODY_BOUNDED] = "bounded",
    };
    SW_CLI_TRY(sw_cli_load_lmi(cli));
    put_blocks(cli);
    SW_CLI_TRY(sw_cli_prepare(cli));
    const sw_body_info *const info = sw_body_get_info(cli->body);
    sw_cli_put_text(cli->result, "status", statuses[info->status]);
    if (info->status == SW_BODY_EMPTY)
        sw_cli_put_null(cli->result, "affine_dimension");
    else
        sw_cli_put_int(cli->result, "affine_dimension", info->affine_dimension);
    sw_cli_put_bool(cli->result, "certified", info->certified);
    sw_cli_put_real(cli->result, "residual", info->residual);
    sw_cli_put_vector(cli->result, "center", info->center, info->dimension);
    sw_cli_put_vector(cli->result, "ray", info->ray, info->dimension);
    return SW_OK;
}

static const char *block_text(sw_cli *cli, size_t block)
{
    const char *const kind =
        json_object_get_string(sw_cli_item(sw_cli_get(cli->result, "block_kinds"), block));
    const int size =
        abs(json_object_get_int(sw_cli_item(sw_cli_get(cli->result, "blocks"), block)));
    return sw_cli_format(&cli->arena, "%s %d x %d", kind, size, size);
}

/* "real 5 x 5 (6 times), diagonal 2 x 2" */
static const char *blocks_text(sw_cli *cli)
{
    const size_t count = sw_cli_item_count(sw_cli_get(cli->result, "blocks"));
    const char *text = "";
    size_t block = 0;
    for (int runs = 0; runs < MOST_RUNS && block < count; runs++) {
        const char *const name = block_text(cli, block);
        const size_t first = block++;
        while (block < count && strcmp(block_text(cli, block), name) == 0)
            block++;
        text = sw_cli_format(&cli->arena, "%s%s%s", text, runs > 0 ? ", " : "", name);
        if (block - first > 1)
            text = sw_cli_format(&cli->arena, "%s (%zu times)", text, block - first);
    }
    return block < count ? sw_cli_format(&cli->arena, "%s and %zu more", text, count - block)
                         : text;
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const center = sw_cli_get(cli->result, "center");
    const json_object *const ray = sw_cli_get(cli->result, "ray");
    sw_cli_print_title(cli, stream, "The body in", cli->operands[0]);
    sw_cli_grid grid = sw_cli_grid_begin(cli, "ll");
    sw_cli_field(&grid, "status", "%s", sw_cli_get_text(cli->result, "status"));
    sw_cli_field(&grid, "blocks", "%s", blocks_text(cli));
    if (center) {
        sw_cli_field(&grid, "affine dimension", "%" PRIu64,
                     sw_cli_get_whole(cli->result, "affine_dimension"));
        sw_cli_field(&grid, "center", "%s", sw_cli_point_text(cli, center));
    }
    if (ray)
        sw_cli_field(&grid, "unbounded along", "%s", sw_cli_point_text(cli, ray));
    const double residual = sw_cli_get_real(cli->result, "residual");
    if (!json_object_get_boolean(sw_cli_get(cli->result, "certified")))
        sw_cli_field(&grid, "certified", "no");
    else if (residual > 0.0)
        sw_cli_field(&grid, "certified", "yes, with equations that hold to %.1g of their terms",
                     residual);
    else
        sw_cli_field(&grid, "certified", "yes");
    sw_cli_grid_print(&grid, stream);
    sw_cli_print_variables(cli, stream);
}

const sw_cli_command sw_cli_info_command = {
    .name = "info",
    .bit = SW_CLI_INFO,
    .operands = "FILE",
    .summary = "Say whether a body is empty, unbounded, flat or bounded",
    .description = "Gives the blocks of the LMI in FILE, the first of empty, unbounded, flat and "
                   "bounded that holds for its body, the dimension of its affine hull, and a point "
                   "inside. It says whether a check on the LMI as given has certified the first "
                   "two. It exits 0 whatever it finds.",
    .examples = "spectrawalk info body.dat-s\n"
                "spectrawalk info body.dat-s --box 10 --json",
    .run = run,
    .report = report,
};
