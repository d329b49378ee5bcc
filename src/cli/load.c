#include "cli/load.h"

#include "cli/command.h"
#include "cli/memory_limit.h"
#include "cli/options/assign.h"
#include "cli/process.h"
#include "cli/projection.h"
#include "cli/table_names.h"

#include <math.h>

static sw_status choose_groups(sw_cli *cli)
{
    const sw_cli_settings *const settings = &cli->settings;
    if (!(cli->command->bit & SW_CLI_COMPUTING))
        return SW_OK;
    if (settings->run.kernel == SW_KERNEL_AUTO && settings->group_size == 0 && !cli->recipe)
        return sw_context_fit_groups(cli->context, cli->operands[0], settings->format);
    return sw_context_set_groups(cli->context, settings->run.kernel, settings->group_size);
}

static sw_status read_input(sw_cli *cli)
{
    const sw_cli_recipe *const recipe = cli->recipe;
    if (recipe)
        return sw_lmi_generate(cli->context, recipe->family, recipe->dimension, recipe->size,
                               recipe->seed, NULL, &cli->lmi);
    return sw_lmi_read(cli->context, cli->operands[0], cli->settings.format, &cli->lmi);
}

static sw_status intersect(sw_cli *cli, const sw_cli_assignment *assignment)
{
    sw_lmi *other;
    SW_CLI_TRY(sw_cli_read_second(cli, assignment, &other));
    const sw_status status = other ? sw_lmi_intersect(cli->context, cli->lmi, other) : SW_OK;
    sw_lmi_destroy(other);
    if (status != SW_OK)
        sw_cli_set_message(cli, "%s %s: %s", sw_cli_source(cli, assignment), assignment->text,
                           sw_cli_message(cli));
    return status;
}

void sw_cli_put_shape(sw_cli *cli)
{
    sw_cli_put_int(cli->result, "dimension", sw_lmi_dimension(cli->lmi));
    sw_cli_put_int(cli->result, "matrix_size", sw_lmi_matrix_size(cli->lmi));
    if (sw_lmi_hidden_count(cli->lmi) > 0)
        sw_cli_put_int(cli->result, "hidden", sw_lmi_hidden_count(cli->lmi));
    sw_cli_put_table_names(cli);
}

sw_status sw_cli_load_lmi(sw_cli *cli)
{
    SW_CLI_TRY(choose_groups(cli));
    SW_CLI_TRY(read_input(cli));
    SW_CLI_TRY(sw_cli_project(cli));
    for (size_t i = 0; i < cli->assignment_count; i++)
        if (sw_cli_is(&cli->assignments[i], "intersect"))
            SW_CLI_TRY(intersect(cli, &cli->assignments[i]));
    if (cli->settings.box > 0.0)
        SW_CLI_TRY(sw_lmi_box(cli->context, cli->lmi, cli->settings.box));
    sw_cli_put_shape(cli);
    return cli->command->bit == SW_CLI_CONVERT ? SW_OK : sw_cli_reserve_blas_buffers(cli, 1);
}

sw_status sw_cli_prepare(sw_cli *cli)
{
    sw_cli_progress_show(&cli->progress, "preparing", NAN);
    cli->settings.body.prove_bounds = cli->command->bit == SW_CLI_OPTIMIZE;
    SW_CLI_TRY(sw_body_create(cli->context, cli->lmi, &cli->settings.body, &cli->body));
    if (!cli->settings.sample.matrices) {
        sw_lmi_destroy(cli->lmi);
        cli->lmi = NULL;
    }
    cli->prepared = sw_cli_clock();
    return SW_OK;
}

sw_status sw_cli_check_output(sw_cli *cli, const char *path)
{
    if (!path)
        return SW_OK;
    return sw_cli_agree(cli, sw_cli_leads(cli) ? sw_output_check(cli->context, path) : SW_OK);
}

sw_status sw_cli_begin_task(sw_cli *cli)
{
    const sw_run_options *const run = &cli->settings.run;
    const sw_cli_assignment *const needy =
        sw_cli_given(cli, run->resume ? "resume" : "checkpoint-every");
    if (needy && !run->checkpoint && (run->resume || !needy->file))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs --checkpoint PATH",
                           sw_cli_source(cli, needy));
    SW_CLI_TRY(sw_cli_check_output(cli, run->checkpoint));
    return sw_cli_load_lmi(cli);
}

void sw_cli_put_run(sw_cli *cli, const sw_run_report *run)
{
    json_object *const result = cli->result;
    sw_cli_put_whole(result, "seed", run->seed);
    sw_cli_put_int(result, "chains", run->chains);
    sw_cli_put_int(result, "ranks", run->ranks);
    sw_cli_put_int(result, "threads", run->threads);
    sw_cli_put_int(result, "group_size", sw_context_group_size(cli->context));
    sw_cli_put_text(result, "walk", sw_cli_choice_name(sw_cli_walks, (int)run->walk));
    sw_cli_put_text(result, "kernel", sw_cli_choice_name(sw_cli_kernels, (int)run->kernel));
    sw_cli_put_text(result, "simd", sw_cli_choice_name(sw_cli_simds, (int)run->simd));
    sw_cli_put_text(result, "precision",
                    sw_cli_choice_name(sw_cli_precisions, (int)run->precision));
    sw_cli_put_real(result, "seconds", cli->prepared - cli->started + run->seconds);
    sw_cli_put_bool(result, "converged", run->converged);

    cli->idle_ranks = run->idle_ranks;
    cli->idle_threads = run->idle_threads;

    json_object *const counters = sw_cli_put_object(result, "counters");
    sw_cli_put_whole(counters, "points", run->points);
    sw_cli_put_whole(counters, "segments", run->segments);
    sw_cli_put_whole(counters, "reflections", run->reflections);
    sw_cli_put_whole(counters, "rejected_steps", run->rejected_steps);
    sw_cli_put_whole(counters, "oracle_fallbacks", run->oracle_fallbacks);
}
