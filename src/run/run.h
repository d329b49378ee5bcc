/* A task's life in rounds. Each round advances, reduces and decides; between rounds the state is
 * plain data, and that is where progress is shown, checkpoints are written and a run stops. The
 * clock decides only those three things. Every call is collective. */
#ifndef SW_RUN_RUN_H
#define SW_RUN_RUN_H

#include <spectrawalk/run.h>

#include "prepare/body.h"
#include "run/archive.h"

typedef struct sw_run {
    sw_context *context;
    sw_pool pool; /* For whatever lives as long as the run. Owns this struct. */
    const sw_body *body;
    sw_run_options options; /* With the seed, chain count and instruction set settled. */
    sw_run_report report;   /* The ensemble keeps all but `converged` up to date. */
    const char *task;
    uint64_t settings;
    /* What a task has chosen for itself, in its own code, and must keep to when it resumes. It is
     * read from the checkpoint; otherwise it is 0, and the task may set it before the first round.
     * 0 stands for what release 0.1 did. */
    uint64_t method;
    sw_archive *resumed; /* The checkpoint, from sw_run_open() until its state has been read. */
    double started;      /* By sw_run_clock(). A task that began earlier may set it back. */
    double earlier;      /* The seconds of the runs before this one. */
} sw_run;

/* Seconds that only ever rise. Not collective. */
double sw_run_clock(void);

/* What is known of a run before it is opened: the options' word, or that of the checkpoint which
 * they would resume. Options or a file that sw_run_open() will refuse count as absent. */
typedef struct sw_run_preview {
    sw_run_options options; /* With the checkpoint's number of chains. */
    bool resumes;
    uint64_t method;
} sw_run_preview;

sw_run_preview sw_run_look_ahead(sw_context *context, const sw_run_options *options);

/* Checks the options, checks that the checkpoint can be written, and with `resume` takes the seed
 * and chain count from it. `settings` is a hash, by sw_hash(), of the task's options that change
 * what the chains do; a checkpoint must match it, the task and the body. Leave out those that only
 * say when to stop, so that a finished run can be resumed for more accuracy. */
sw_status sw_run_open(sw_context *context, const sw_body *body, const sw_run_options *options,
                      const char *task, uint64_t settings, sw_run **out);
void sw_run_close(sw_run *run);

typedef struct sw_task {
    void *data;
    /* One round of a few hundredths of a second for each batch. It fills in progress->stage and
     * progress->fraction, and sets *done, alike on all ranks, once nothing is left to do. It may be
     * called on a finished state that was resumed. A failure on some ranks only must have been
     * agreed on before any collective. */
    sw_status (*round)(void *data, sw_progress *progress, bool *done);
    /* Lists the whole state, the ensemble's too. */
    sw_status (*archive)(void *data, sw_archive *archive);
} sw_task;

/* Reads the checkpoint if there is one, and runs rounds until done (SW_OK), stopped (SW_STOPPED) or
 * failed. The first two leave a checkpoint, if one was asked for. */
sw_status sw_run_rounds(sw_run *run, const sw_task *task);

/* A copy of the report in `pool`, for a result. */
const sw_run_report *sw_run_final_report(const sw_run *run, sw_pool *pool, bool converged);

#endif
