/* The completion script for bash. */
#include "cli/help/help.h"

/* Where no words are offered, `-o default` completes file names. */
static const char OPENING[] =
    "# bash completion for spectrawalk. Made by `spectrawalk --completion`.\n"
    "_spectrawalk() {\n"
    "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local command=${COMP_WORDS[1]} words=\n"
    "    if [[ $current == = ]]; then\n"
    "        current=\n"
    "    elif [[ $previous == = ]]; then\n"
    "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    fi\n"
    "    ((COMP_CWORD > 1)) || command=\n"
    "    [[ $current == -* ]] && previous=-\n"
    "    case \"$command $previous\" in\n";

static const char CLOSING[] =
    "    esac\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
    "}\n"
    "complete -o default -F _spectrawalk spectrawalk\n";

static void print_case(const char *pattern, const char *prefix, sw_cli_words words)
{
    printf("    %s) words='", pattern);
    for (size_t i = 0; i < words.count; i++)
        printf("%s%s%s", i > 0 ? " " : "", prefix, words.items[i]);
    puts("' ;;");
}

static void print_command(sw_cli_arena *arena, const sw_cli_command *command)
{
    sw_cli_words names = sw_cli_option_names(arena, command->bit);
    for (size_t i = 0; i < names.count; i++) {
        const sw_cli_option *const option = sw_cli_find_option(command->bit, names.items[i]);
        if (option->kind == SW_CLI_CHOICE || option->kind == SW_CLI_SWITCH)
            print_case(sw_cli_format(arena, "'%s --%s'", command->name, option->name), "",
                       sw_cli_split(arena, sw_cli_placeholder(arena, option), '|'));
    }
    sw_cli_words_add(arena, &names, "help");
    print_case(sw_cli_format(arena, "'%s -'", command->name), "--", names);
}

void sw_cli_print_completion(sw_cli_arena *arena)
{
    fputs(OPENING, stdout);
    print_case("' -'", "--", sw_cli_split(arena, "help version", ' '));
    print_case("' '* | 'help help'", "", sw_cli_command_names(arena, SW_CLI_EVERY));
    print_case("'generate generate'", "", sw_cli_choice_names(arena, sw_cli_families));
    for (const sw_cli_command *const *command = sw_cli_commands; *command; command++)
        print_command(arena, *command);
    fputs(CLOSING, stdout);
}
