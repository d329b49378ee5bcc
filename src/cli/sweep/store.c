/* A job saves each row in a file of its own (spool.h), which no other job writes. A merge then
 *
 *   1. opens a draft of the results file, under a temporary name,
 *   2. removes every other job's draft,
 *   3. reads the waiting rows and the results file, and writes them all to its draft,
 *   4. renames the draft into place, which fails if another job has removed it, and
 *   5. removes the waiting rows that it took.
 *
 * Of two merges that overlap, the one that opened its draft later finds the other's in step 2,
 * unless that has already reached step 4. So no merge can replace a file that is newer than the one
 * it read, and a row leaves the spool only when the file has it. A killed job leaves nothing that
 * blocks the others. All this asks of the file system is that a rename is atomic. */
#include "cli/sweep/store.h"

#include "cli/process.h"
#include "cli/sweep/spool.h"
#include "core/output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    /* While a sweep runs, its jobs together spend about one part in this many on merges. */
    TIME_PER_MERGE = 20,
    /* A job that lost to another waits for up to 2, 4, ... times the length of a merge. The last of
     * these doublings spreads out the 1000 tasks of SLURM's largest usual array. */
    MOST_DOUBLINGS = 10,
    /* Any one merge serves all the jobs that wait, so each seldom needs more than a few tries. */
    MOST_TRIES = 100,
};

typedef struct sw_cli_numbered_id {
    sw_cli_id id; /* First, so that a pointer to this struct is one to the text. */
    size_t number;
} numbered_id;

static int compare_ids(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* NULL for a place that the plan no longer has. */
static const numbered_id *find_run(const sw_cli_store *store, const char *id)
{
    return bsearch(id, store->ids, store->runs, sizeof *store->ids, compare_ids);
}

static sw_status check_sweep(const sw_cli_store *store, const char *path,
                             const sw_cli_results *results)
{
    for (size_t row = 0; row < results->row_count; row++)
        if (strncmp(sw_cli_results_text(results, row, "id"), store->ids[0].id.text,
                    SW_CLI_ID_SHARED) != 0)
            return SW_CLI_FAIL(store->cli, SW_ERR_INPUT,
                               "%s has the rows of a sweep with another command, family, seed or "
                               "options; move it, or choose another --output",
                               path);
    return SW_OK;
}

/* The rows of the plan in its order, each once; then those of places that it no longer has. */
static void sort_rows(sw_cli_store *store, sw_cli_results *results)
{
    const size_t count = store->runs + results->row_count;
    sw_cli_words *const sorted = sw_cli_alloc(results->arena, count, sizeof *sorted);
    for (size_t row = 0; row < results->row_count; row++) {
        const numbered_id *const run = find_run(store, sw_cli_results_text(results, row, "id"));
        sorted[run ? run->number : store->runs + row] = results->rows[row];
    }
    results->row_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (sorted[i].count > 0)
            results->rows[results->row_count++] = sorted[i];
        if (i < store->runs)
            store->done[i] = sorted[i].count > 0;
    }
}

/* As of the last sort_rows(). */
static bool has_row(const sw_cli_store *store, const sw_cli_results *results, const char *id)
{
    const numbered_id *const run = find_run(store, id);
    if (run)
        return store->done[run->number];
    for (size_t row = 0; row < results->row_count; row++)
        if (strcmp(sw_cli_results_text(results, row, "id"), id) == 0)
            return true;
    return false;
}

/* On NFS, reading fails if another node replaces the file meanwhile. */
static sw_status load_file(const sw_cli_store *store, sw_cli_results *out)
{
    sw_status status = SW_OK;
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        struct stat before = {0};
        struct stat after;
        (void)stat(store->path, &before);
        status = sw_cli_results_load(store->cli, store->path, out);
        if (status == SW_OK || stat(store->path, &after) != 0 || after.st_ino == before.st_ino)
            break;
    }
    SW_CLI_TRY(status);
    return check_sweep(store, store->path, out);
}

/* The spool is read first, so that a row which is merged meanwhile is found in the file. Where both
 * have a row the file's is kept, since the user may have added cells to it. */
static sw_status load(sw_cli_store *store, sw_cli_results *out, sw_cli_words *listed)
{
    SW_CLI_TRY(sw_cli_spool_list(store->cli, store->spool, out->arena, listed));
    sw_cli_results *const waiting = sw_cli_alloc(out->arena, listed->count, sizeof *waiting);
    for (size_t i = 0; i < listed->count; i++) {
        waiting[i].arena = out->arena;
        SW_CLI_TRY(sw_cli_spool_load(store->cli, listed->items[i], &waiting[i]));
        SW_CLI_TRY(check_sweep(store, listed->items[i], &waiting[i]));
    }
    SW_CLI_TRY(load_file(store, out));
    sort_rows(store, out);
    for (size_t i = 0; i < listed->count; i++)
        if (waiting[i].row_count > 0 &&
            !has_row(store, out, sw_cli_results_text(&waiting[i], 0, "id")))
            sw_cli_results_add(out, waiting[i].columns, waiting[i].rows[0]);
    sort_rows(store, out);
    return SW_OK;
}

static sw_status make_file(const sw_cli_store *store)
{
    const int file = open(store->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return SW_CLI_CANNOT(store->cli, SW_ERR_SYSTEM, "write", store->path);
    (void)close(file);
    return SW_OK;
}

static void note_time(sw_cli_store *store, double started)
{
    store->merged = sw_cli_clock();
    store->cost = store->merged - started;
}

static sw_status replace_file(sw_cli_store *store, sw_cli_results *out, bool *lost)
{
    sw_context *const context = store->cli->context;
    SW_CLI_TRY(make_file(store));
    sw_output *draft;
    SW_CLI_TRY(sw_output_open(context, store->path, &draft));
    sw_cli_words listed;
    sw_status status = sw_output_displace_others(context, draft);
    if (status == SW_OK)
        status = load(store, out, &listed);
    if (status != SW_OK) {
        sw_output_abandon(draft);
        return status;
    }
    sw_cli_results_print(sw_output_stream(draft), out);
    SW_CLI_TRY(sw_output_commit_unless_displaced(context, draft, lost));
    /* With its row goes any temporary file that a killed job left for the same run. */
    for (size_t i = 0; i < listed.count && !*lost; i++)
        if (has_row(store, out, sw_cli_spool_id(listed.items[i]).text))
            (void)unlink(listed.items[i]);
    return SW_OK;
}

/* One try. If another job's merge puts an end to it, the store stays `behind`. */
static sw_status merge(sw_cli_store *store)
{
    const double started = sw_cli_clock();
    sw_cli_arena arena = {0};
    const sw_status status =
        replace_file(store, &(sw_cli_results){.arena = &arena}, &store->behind);
    sw_cli_arena_clear(&arena);
    note_time(store, started);
    return status;
}

/* Deleting the results file starts a sweep afresh, so rows that a killed job left must not come
 * back. Every job makes the file before its first row, so those listed here are no live job's. */
static sw_status drop_orphans(const sw_cli_store *store, sw_cli_arena *arena)
{
    const char *const spool = sw_cli_spool_of(arena, store->path);
    sw_cli_words listed;
    SW_CLI_TRY(sw_cli_spool_list(store->cli, spool, arena, &listed));
    if (listed.count == 0 || access(store->path, F_OK) == 0 || errno != ENOENT)
        return SW_OK;
    for (size_t i = 0; i < listed.count; i++)
        if (unlink(listed.items[i]) != 0 && errno != ENOENT)
            return SW_CLI_CANNOT(store->cli, SW_ERR_SYSTEM, "remove", listed.items[i]);
    sw_cli_warn(store->cli, "%s did not exist, so the rows that waited for it in %s were dropped",
                store->path, spool);
    return SW_OK;
}

static sw_status begin(sw_cli_store *store, sw_cli_arena *arena)
{
    struct stat file;
    if (stat(store->path, &file) == 0 && !S_ISREG(file.st_mode))
        return SW_CLI_FAIL(store->cli, SW_ERR_SYSTEM,
                           "cannot write %s: a sweep needs a regular file", store->path);
    const double started = sw_cli_clock();
    SW_CLI_TRY(sw_output_check(store->cli->context, store->path));
    SW_CLI_TRY(drop_orphans(store, arena));
    SW_CLI_TRY(make_file(store));
    store->spool = sw_cli_spool_of(&store->cli->arena, store->path);
    sw_cli_words listed;
    SW_CLI_TRY(load(store, &(sw_cli_results){.arena = arena}, &listed));
    store->behind = listed.count > 0;
    note_time(store, started);
    return SW_OK;
}

sw_status sw_cli_store_open(sw_cli *cli, const sw_cli_plan *plan, const char *path, uint64_t jobs,
                            sw_cli_store *out)
{
    *out = (sw_cli_store){.cli = cli,
                          .path = path,
                          .jobs = jobs,
                          .runs = plan->runs,
                          .ids = sw_cli_alloc(&cli->arena, plan->runs, sizeof *out->ids),
                          .done = sw_cli_alloc(&cli->arena, plan->runs, sizeof *out->done)};
    for (size_t i = 0; i < plan->runs; i++)
        out->ids[i] = (numbered_id){sw_cli_run_id(plan, i), i};
    qsort(out->ids, plan->runs, sizeof *out->ids, compare_ids);
    sw_cli_arena arena = {0};
    const sw_status status = begin(out, &arena);
    sw_cli_arena_clear(&arena);
    return status;
}

sw_status sw_cli_store_add(sw_cli_store *store, json_object *row)
{
    sw_cli_arena arena = {0};
    sw_cli_words columns = {0};
    sw_cli_words cells = {0};
    json_object_iter member;
    json_object_object_foreachC (row, member) {
        sw_cli_words_add(&arena, &columns, member.key);
        sw_cli_words_add(&arena, &cells, sw_cli_get_text(row, member.key));
    }
    const sw_cli_results table = {&arena, columns, 1, &cells};
    const sw_status status = sw_cli_spool_put(store->cli, store->spool, &table);
    sw_cli_arena_clear(&arena);
    SW_CLI_TRY(status);
    store->behind = true;
    return sw_cli_store_catch_up(store);
}

sw_status sw_cli_store_catch_up(sw_cli_store *store)
{
    const double pause = TIME_PER_MERGE * (double)store->jobs * store->cost;
    return store->behind && sw_cli_clock() - store->merged >= pause ? merge(store) : SW_OK;
}

/* The wait is random, so that jobs which have just collided do not collide again. */
static void back_off(const sw_cli_store *store, int losses)
{
    uint16_t bits;
    if (getrandom(&bits, sizeof bits, 0) != (ssize_t)sizeof bits)
        bits = UINT16_MAX;
    const double longest = ldexp(store->cost, losses < MOST_DOUBLINGS ? losses : MOST_DOUBLINGS);
    double whole;
    const double fraction = modf(longest * bits / UINT16_MAX, &whole);
    (void)nanosleep(&(struct timespec){(time_t)whole, (long)(1e9 * fraction)}, NULL);
}

static bool any_waits(sw_cli_words listed)
{
    for (size_t i = 0; i < listed.count; i++)
        if (access(listed.items[i], F_OK) == 0)
            return true;
    return false;
}

sw_status sw_cli_store_close(sw_cli_store *store, sw_cli_results *out)
{
    sw_cli_words listed;
    SW_CLI_TRY(sw_cli_spool_list(store->cli, store->spool, out->arena, &listed));
    for (int tries = 1;; tries++) {
        SW_CLI_TRY(merge(store));
        if (store->behind)
            back_off(store, tries);
        if (!store->behind || !any_waits(listed))
            break;
        if (tries == MOST_TRIES)
            return SW_CLI_FAIL(store->cli, SW_ERR_SYSTEM,
                               "other jobs keep replacing %s; this job's rows are safe in %s, and "
                               "running the sweep again merges them",
                               store->path, store->spool);
    }
    (void)rmdir(store->spool);
    return load(store, out, &listed);
}
