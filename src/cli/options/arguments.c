#include "cli/options/arguments.h"

#include "cli/command.h"
#include "cli/options/assign.h"
#include "cli/options/ini.h"
#include "cli/suggest.h"

#include <string.h>

static bool is_long_option(const char *argument)
{
    return strncmp(argument, "--", 2) == 0;
}

/* Moves *at on if the value is the next argument. */
static sw_status read_option(sw_cli *cli, char *const **at)
{
    const char *const typed = **at + (is_long_option(**at) ? 2 : 1);
    const size_t length = strcspn(typed, "=");
    const char *const name = sw_cli_format(&cli->arena, "%.*s", (int)length, typed);
    if (!is_long_option(**at))
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "unknown option -%s: options have two dashes%s", name,
                           sw_cli_suggest(&cli->arena, name,
                                          sw_cli_option_names(&cli->arena, cli->command->bit),
                                          "--"));
    sw_cli_assignment assignment = {.text = ""};
    SW_CLI_TRY(sw_cli_look_up(cli, cli->command, name, &assignment));
    if (typed[length] == '=')
        assignment.text = typed + length + 1;
    else if (assignment.option->kind == SW_CLI_FLAG)
        assignment.text = "true";
    else if ((*at)[1] && !is_long_option((*at)[1]))
        assignment.text = *++*at;
    return sw_cli_assign(cli, assignment);
}

/* Keys outside any section, or in [options], are for every command; those in [volume] for it alone,
 * and so on. */
static sw_status read_config(sw_cli *cli)
{
    sw_cli_ini ini;
    SW_CLI_TRY(sw_cli_ini_read(cli, cli->settings.config, &ini));
    sw_cli_words sections = sw_cli_command_names(&cli->arena, SW_CLI_EVERY);
    sw_cli_words_add(&cli->arena, &sections, "options");
    sw_cli_words_add(&cli->arena, &sections, "");
    for (size_t i = 0; i < ini.count; i++) {
        const sw_cli_entry *const entry = &ini.entries[i];
        SW_CLI_TRY(sw_cli_ini_check_section(cli, &ini, entry, sections));
        const sw_cli_command *const named = sw_cli_find_command(entry->section);
        const sw_cli_command *const command = named ? named : cli->command;
        sw_cli_assignment assignment;
        SW_CLI_TRY(sw_cli_ini_option(cli, &ini, entry, command, &assignment));
        assignment.text = sw_cli_unquote(&cli->arena, assignment.text);
        if (command == cli->command)
            SW_CLI_TRY(sw_cli_assign(cli, assignment));
    }
    return SW_OK;
}

sw_status sw_cli_read_arguments(sw_cli *cli, char *const *arguments)
{
    const sw_cli_command *const command = cli->command;
    const sw_cli_words wanted = sw_cli_split(&cli->arena, command->operands, ' ');
    size_t count = 0;
    bool options_ended = false;
    for (char *const *at = arguments; *at; at++) {
        const bool is_option = !options_ended && (*at)[0] == '-' && (*at)[1] != '\0';
        if (is_option && strcmp(*at, "--") == 0)
            options_ended = true;
        else if (is_option)
            SW_CLI_TRY(read_option(cli, &at));
        else if (count < wanted.count)
            cli->operands[count++] = *at;
        else
            return SW_CLI_FAIL(cli, SW_ERR_USAGE, "unexpected argument \"%s\": %s takes only %s",
                               *at, command->name, command->operands);
    }
    if (count < wanted.count)
        return SW_CLI_FAIL(cli, SW_ERR_USAGE, "%s needs %s; see spectrawalk %s --help",
                           command->name, wanted.items[count], command->name);
    return cli->settings.config ? read_config(cli) : SW_OK;
}
