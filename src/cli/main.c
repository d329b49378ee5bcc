/* The program: from the arguments to a command, and from its result to output and an exit code. */
#include "cli/help/help.h"
#include "cli/options/arguments.h"
#include "cli/options/assign.h"
#include "cli/parse.h"
#include "cli/process.h"
#include "cli/suggest.h"
#include "comm/launch.h"

#include <stdlib.h>
#include <string.h>

static bool is(const char *argument, const char *word)
{
    return argument && strcmp(argument, word) == 0;
}

static bool asks_for_help(char *const *arguments)
{
    for (; *arguments && !is(*arguments, "--"); arguments++)
        if (is(*arguments, "--help") || is(*arguments, "-h"))
            return true;
    return false;
}

static sw_status unknown_command(sw_cli *cli, const char *typed)
{
    sw_cli_words known = sw_cli_command_names(&cli->arena, SW_CLI_EVERY);
    const char *const list = sw_cli_list(&cli->arena, known);
    if (!typed)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "give a command: %s; see spectrawalk --help", list);
    sw_cli_words_add(&cli->arena, &known, "--help");
    sw_cli_words_add(&cli->arena, &known, "--version");
    const char *const hint = sw_cli_suggest(&cli->arena, typed, known, "");
    return SW_CLI_FAIL(cli, SW_ERR_USAGE, "unknown command \"%s\"%s", typed,
                       *hint ? hint : sw_cli_format(&cli->arena, "; begin with %s", list));
}

/* Whatever does not begin with a command. */
static sw_status describe_program(sw_cli *cli, char *const *arguments)
{
    const char *const first = arguments[0];
    if (is(first, "help") || is(first, "--help") || is(first, "-h")) {
        const sw_cli_command *const topic = arguments[1] ? sw_cli_find_command(arguments[1]) : NULL;
        if (arguments[1] && !topic)
            return unknown_command(cli, arguments[1]);
        sw_cli_print_help(&cli->arena, topic);
    } else if (is(first, "--version")) {
        sw_cli_print_version();
    } else if (is(first, "--man-page")) {
        sw_cli_print_man_page(&cli->arena);
    } else if (is(first, "--completion")) {
        sw_cli_print_completion(&cli->arena);
    } else {
        return unknown_command(cli, first);
    }
    return SW_OK;
}

static void print_warning(sw_cli *cli, const char *text)
{
    sw_cli_progress_clear(&cli->progress);
    fprintf(stderr, "spectrawalk: warning: %s\n", sw_cli_printable(&cli->arena, text));
}

/* Those about the input should not wait for the end of a long run. */
static void print_new_warnings(sw_cli *cli)
{
    while (cli->warnings_printed < sw_context_warning_count(cli->context))
        print_warning(cli, sw_context_warning(cli->context, cli->warnings_printed++));
}

static void show_progress(void *data, const sw_progress *progress)
{
    sw_cli *const cli = data;
    if (sw_cli_leads(cli))
        print_new_warnings(cli);
    sw_cli_progress_show(&cli->progress, progress->stage, progress->fraction);
}

static bool must_stop(void *cli)
{
    return sw_cli_must_stop(cli);
}

static void explain_stop(sw_cli *cli)
{
    const char *const checkpoint = cli->settings.run.checkpoint;
    const char *next = "";
    if (cli->command->bit == SW_CLI_SWEEP)
        next = "; run it again for the missing rows";
    else if (checkpoint)
        next = sw_cli_format(&cli->arena, "; --resume goes on from %s", checkpoint);
    const bool timed_out = !sw_cli_signalled() && sw_cli_must_stop(cli);
    sw_cli_set_message(cli, "stopped by %s%s", timed_out ? "the time limit" : "a signal", next);
}

static void print_result(sw_cli *cli)
{
    if (cli->settings.json)
        puts(sw_cli_json_text(cli->result));
    else
        cli->command->report(cli, cli->data_on_stdout ? stderr : stdout);
}

/* Lone processes would each do the whole run, and overwrite each other's files. */
static sw_status check_ranks(sw_cli *cli)
{
    const char *const expected = getenv("SPECTRAWALK_RANKS");
    const uint64_t found = (uint64_t)sw_context_ranks(cli->context);
    uint64_t count;
    if (!expected || !*expected || (sw_cli_read_whole(expected, &count) && count == found))
        return SW_OK;
    return SW_CLI_FAIL(cli, SW_ERR_SYSTEM,
                       "SPECTRAWALK_RANKS is %s, but this run has %s: do the launcher and the "
                       "program's MPI match?",
                       expected, sw_cli_counted(&cli->arena, found, "rank"));
}

static sw_status run_command(sw_cli *cli, char *const *arguments)
{
    SW_CLI_TRY(check_ranks(cli));
    SW_CLI_TRY(sw_cli_read_arguments(cli, arguments));
    cli->settings.run.draw_seed = !sw_cli_given(cli, "seed");
    if (sw_cli_leads(cli) && !cli->settings.quiet)
        sw_cli_progress_begin(&cli->progress);
    sw_context_set_progress(cli->context, show_progress, cli);
    sw_context_set_cancel(cli->context, must_stop, cli);

    const sw_status status = sw_cli_execute(cli);
    sw_cli_progress_clear(&cli->progress);
    if (status == SW_STOPPED)
        explain_stop(cli);
    if (sw_cli_leads(cli) && sw_cli_has_result(status))
        print_result(cli);
    return status;
}

static sw_status explain(sw_cli *cli, char *const *arguments)
{
    if (!cli->command)
        return describe_program(cli, arguments);
    sw_cli_print_help(&cli->arena, cli->command);
    return SW_OK;
}

static void warn_of_idle(sw_cli *cli, int count, const char *noun)
{
    if (count > 0)
        print_warning(cli, sw_cli_format(&cli->arena,
                                         "%s had no chain; more --chains would use them all",
                                         sw_cli_counted(&cli->arena, (uint64_t)count, noun)));
}

/* Rank 0 has the last word, and no rank leaves before it has been spoken. */
static int conclude(sw_cli *cli, sw_status status)
{
    if (sw_cli_leads(cli)) {
        if ((fflush(stdout) != 0 || ferror(stdout)) && sw_cli_has_result(status))
            status = SW_CLI_CANNOT(cli, SW_ERR_SYSTEM, "write to", "standard output");
        print_new_warnings(cli);
        for (size_t i = 0; i < cli->warnings.count; i++)
            print_warning(cli, cli->warnings.items[i]);
        warn_of_idle(cli, cli->idle_ranks, "rank");
        if (cli->settings.threads > 0)
            warn_of_idle(cli, cli->idle_threads, "thread");
        if (status != SW_OK) {
            const char *const message = sw_cli_message(cli);
            fprintf(stderr, "spectrawalk: %s\n",
                    sw_cli_printable(&cli->arena, *message ? message : sw_status_text(status)));
        }
    }
    return sw_cli_exit_code(sw_cli_agree(cli, status));
}

int main(int argc, char **argv)
{
    sw_cli_process_begin();
    const double started = sw_cli_clock();
    char *const *const arguments = argv + (argc > 0);
    const sw_cli_command *const command = *arguments ? sw_cli_find_command(*arguments) : NULL;
    if (command && (command->bit & (SW_CLI_TASKS | SW_CLI_SWEEP)))
        sw_cli_catch_signals();

    /* Help needs no MPI, which is then still there for the next program of the same launch. */
    const bool runs = command && !asks_for_help(arguments);
    if (!runs && sw_launched_as_follower())
        return EXIT_SUCCESS;
    sw_context *context;
    const sw_status status = runs ? sw_launch_begin(&context) : sw_context_create(&context);
    if (status != SW_OK) {
        fprintf(stderr, "spectrawalk: cannot start: %s\n", sw_status_text(status));
        return sw_cli_exit_code(status);
    }
    sw_cli cli;
    sw_cli_init(&cli, context);
    cli.started = started;
    cli.command = command;
    const int code =
        conclude(&cli, runs ? run_command(&cli, arguments + 1) : explain(&cli, arguments));
    sw_cli_clear(&cli);
    sw_launch_end(context);
    return code;
}
