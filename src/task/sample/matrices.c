#include "task/sample/matrices.h"

#include "io/input.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { LARGEST = 30000 }; /* The doubles of a complex matrix of this size still fit an int. */

/* Returns the file's own name, and finds its folder. */
static const char *split_path(const char *path, struct stat *folder)
{
    const char *const slash = strrchr(path, '/');
    char name[PATH_MAX];
    (void)snprintf(name, sizeof name, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path);
    if (stat(name, folder) != 0)
        *folder = (struct stat){0};
    return slash ? slash + 1 : path;
}

/* Neither need exist yet. */
static bool are_one_file(const char *a, const char *b)
{
    struct stat folders[2];
    return strcmp(split_path(a, &folders[0]), split_path(b, &folders[1])) == 0 &&
           folders[0].st_dev == folders[1].st_dev && folders[0].st_ino == folders[1].st_ino;
}

static sw_status check(sw_context *context, const sw_sample_options *options, const sw_body *body)
{
    const sw_lmi *const lmi = options->lmi;
    if (!sw_has_extension(options->matrices, ".npy"))
        return SW_FAIL(context, SW_ERR_USAGE, "`matrices` must end in .npy: %s", options->matrices);
    if (options->output && are_one_file(options->output, options->matrices))
        return SW_FAIL(context, SW_ERR_USAGE, "`matrices` and `output` must be two files");
    if (!lmi || sw_lmi_dimension(lmi) != body->info.dimension)
        return SW_FAIL(context, SW_ERR_USAGE, "`matrices` needs the body's `lmi`");
    if (sw_lmi_hidden_count(lmi) > 0)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`matrices` needs the matrix F(x), which a projection does not have");
    if (sw_lmi_own_matrix_size(lmi) > LARGEST)
        return SW_FAIL(context, SW_ERR_USAGE, "`matrices` takes at most %d rows, and F has %d",
                       LARGEST, sw_lmi_own_matrix_size(lmi));
    return SW_OK;
}

sw_status sw_matrix_rows_source(sw_context *context, const sw_sample_options *options,
                                const sw_body *body, sw_own_matrix *out)
{
    if (!options->matrices)
        return SW_OK;
    SW_TRY(sw_world_agree(context, check(context, options, body)));
    return sw_own_matrix_create(context, options->lmi, out);
}

sw_status sw_matrix_rows_open(sw_context *context, const sw_sample_options *options, bool resumable,
                              sw_matrix_rows *self)
{
    if (!self->matrix)
        return SW_OK;
    self->destination = (sw_sample_options){.count = options->count, .output = options->matrices};
    return sw_rows_open(context, &self->destination, (int)sw_own_matrix_doubles(self->matrix),
                        self->matrix->size, resumable, &self->rows);
}

sw_status sw_matrix_rows_allocate(sw_matrix_rows *self, sw_ensemble *ensemble, uint64_t *draws)
{
    if (!self->matrix)
        return SW_OK;
    uint64_t most;
    SW_TRY(sw_rows_allocate(&self->rows, ensemble, &most));
    *draws = most < *draws ? most : *draws;
    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    self->values = SW_NEW(pool, double, self->matrix->most_entries);
    self->dense = SW_NEW(pool, double, sw_own_matrix_doubles(self->matrix));
    return sw_world_status(self->rows.context, pool);
}

void sw_matrix_rows_add(sw_matrix_rows *self, const sw_point *point)
{
    if (!self->matrix)
        return;
    sw_own_matrix_fill(self->matrix, point->x, self->values, self->dense);
    sw_point row = *point;
    row.x = self->dense;
    sw_rows_add(&self->rows, &row);
}
