#include "cli/cli.h"

#include "cli/process.h"
#include "comm/launch.h"

#include <errno.h>
#include <string.h>

void sw_cli_init(sw_cli *cli, sw_context *context)
{
    *cli = (sw_cli){.context = context, .started = sw_cli_clock(), .result = sw_cli_object()};
    sw_cli_settings_init(&cli->settings);
    sw_context_set_naming(context, sw_cli_name_option);
}

void sw_cli_clear(sw_cli *cli)
{
    for (size_t i = 0; i < cli->function_count; i++)
        sw_function_destroy(cli->functions[i]);
    for (size_t i = 0; i < cli->second_count; i++)
        sw_lmi_destroy(cli->seconds[i]);
    sw_likelihood_destroy(cli->likelihood);
    sw_body_destroy(cli->body);
    sw_lmi_destroy(cli->lmi);
    json_object_put(cli->result);
    sw_cli_arena_clear(&cli->arena);
}

bool sw_cli_leads(const sw_cli *cli)
{
    return sw_context_rank(cli->context) == 0;
}

void sw_cli_set_message(sw_cli *cli, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *const text = sw_cli_vformat(&cli->arena, format, arguments);
    va_end(arguments);
    (void)snprintf(cli->message, sizeof cli->message, "%s", text);
}

void sw_cli_set_system_message(sw_cli *cli, const char *verb, const char *path)
{
    sw_cli_set_message(cli, "cannot %s %s: %s", verb, path, strerror(errno ? errno : EIO));
}

const char *sw_cli_message(const sw_cli *cli)
{
    return cli->message[0] != '\0' ? cli->message : sw_context_message(cli->context);
}

void sw_cli_warn(sw_cli *cli, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sw_cli_words_add(&cli->arena, &cli->warnings, sw_cli_vformat(&cli->arena, format, arguments));
    va_end(arguments);
}

sw_status sw_cli_agree(sw_cli *cli, sw_status status)
{
    const sw_status agreed =
        sw_launch_agree(cli->context, status, cli->message, sizeof cli->message);
    return agreed != SW_OK ? agreed : status; /* Shows an analyser that no failure is lost. */
}

bool sw_cli_must_stop(const sw_cli *cli)
{
    const double limit = cli->settings.time_limit;
    return sw_cli_signalled() || (limit > 0.0 && sw_cli_clock() - cli->started >= limit);
}

bool sw_cli_has_result(sw_status status)
{
    return status == SW_OK || status == SW_UNCONVERGED || status == SW_STOPPED;
}

int sw_cli_exit_code(sw_status status)
{
    static const int codes[] = {
        [SW_OK] = 0,          [SW_ERR_SYSTEM] = 1,  [SW_ERR_MEMORY] = 1,    [SW_ERR_USAGE] = 2,
        [SW_ERR_INPUT] = 2,   [SW_ERR_EMPTY] = 3,   [SW_ERR_UNBOUNDED] = 4, [SW_ERR_FLAT] = 5,
        [SW_ERR_NUMERIC] = 6, [SW_UNCONVERGED] = 6, [SW_STOPPED] = 75,
    };
    return (size_t)status < SW_CLI_LENGTH(codes) ? codes[status] : 1;
}
