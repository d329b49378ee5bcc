#include "cli/command.h"

#include "cli/memory_limit.h"

#include <string.h>

const sw_cli_command *const sw_cli_commands[] = {
    &sw_cli_volume_command,
    &sw_cli_fraction_command,
    &sw_cli_sample_command,
    &sw_cli_expect_command,
    &sw_cli_integrate_command,
    &sw_cli_optimize_command,
    &sw_cli_oracle_command,
    &sw_cli_info_command,
    &sw_cli_generate_command,
    &sw_cli_convert_command,
    &sw_cli_sweep_command,
    &sw_cli_plot_command,
    NULL,
};

const sw_cli_command *sw_cli_find_command(const char *name)
{
    const sw_cli_command *const *command = sw_cli_commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

sw_cli_words sw_cli_command_names(sw_cli_arena *arena, unsigned bits)
{
    sw_cli_words names = {0};
    for (const sw_cli_command *const *command = sw_cli_commands; *command; command++)
        if ((*command)->bit & bits)
            sw_cli_words_add(arena, &names, (*command)->name);
    return names;
}

/* The library says what is wrong with a body; which option helps is for the program to say. */
static void add_remedy(sw_cli *cli, sw_status status)
{
    const char *remedy = NULL;
    if (status == SW_ERR_UNBOUNDED)
        remedy = "--box R bounds the body by |x_i| <= R";
    else if (status == SW_ERR_FLAT && cli->command->bit & (SW_CLI_VOLUME | SW_CLI_INTEGRATE) &&
             !cli->settings.volume.relative && !cli->settings.integrate.relative)
        remedy = "--relative measures it within its affine hull";
    else if (status == SW_ERR_EMPTY && sw_cli_get(cli->result, "cells") && !cli->likelihood)
        remedy = "no correlation matrix meets all these conditions";
    if (remedy)
        sw_cli_set_message(cli, "%.*s; %s", SW_CLI_MESSAGE_BYTES - 64, sw_cli_message(cli), remedy);
}

static void put_warnings(sw_cli *cli)
{
    json_object *const warnings = sw_cli_put_array(cli->result, "warnings");
    for (size_t i = 0; i < sw_context_warning_count(cli->context); i++)
        sw_cli_put_text(warnings, NULL, sw_context_warning(cli->context, i));
    for (size_t i = 0; i < cli->warnings.count; i++)
        sw_cli_put_text(warnings, NULL, cli->warnings.items[i]);
}

/* Only a number that the user gave may change the chains, and with them the result. */
static sw_status choose_threads(sw_cli *cli)
{
    const int given = cli->settings.threads;
    if (!(cli->command->bit & (SW_CLI_TASKS | SW_CLI_SWEEP | SW_CLI_PLOT)))
        return SW_OK;
    const int usual =
        cli->default_threads > 0 ? cli->default_threads : sw_default_threads(cli->context);
    const int threads = given > 0 ? given : sw_cli_affordable_threads(usual);
    SW_CLI_TRY(sw_context_set_threads(cli->context, threads, given > 0));
    /* A lone thread's buffer can wait until the input is read, but a sweep would then fail each
     * run. */
    return threads > 1 || cli->command->bit == SW_CLI_SWEEP
               ? sw_cli_reserve_blas_buffers(cli, threads)
               : SW_OK;
}

sw_status sw_cli_execute(sw_cli *cli)
{
    sw_cli_put_text(cli->result, "version", sw_version());
    sw_cli_put_text(cli->result, "command", cli->command->name);
    sw_cli_put_null(cli->result, "dimension");
    sw_cli_put_null(cli->result, "matrix_size");

    sw_status status = choose_threads(cli);
    if (status == SW_OK)
        status = cli->command->run(cli);
    add_remedy(cli, status);
    put_warnings(cli);
    return status;
}
