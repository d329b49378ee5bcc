/* INI files, as a list of entries that know their lines. */
#ifndef SW_CLI_OPTIONS_INI_H
#define SW_CLI_OPTIONS_INI_H

#include "cli/cli.h"

typedef struct sw_cli_entry {
    const char *section; /* In lower case, like the key; "" before the first. */
    const char *key;
    const char *value;   /* With its quotes. */
    const char *literal; /* The value if only ASCII had spaces, and quotes hid no comment. */
    int line;
} sw_cli_entry;

typedef struct sw_cli_ini {
    const char *path;
    size_t count;
    sw_cli_entry *entries;
} sw_cli_ini;

/* Collective; rank 0 reads. The entries live in the arena of `cli`. */
sw_status sw_cli_ini_read(sw_cli *cli, const char *path, sw_cli_ini *out);

/* Fails if the section has this entry's key on an earlier line. */
sw_status sw_cli_ini_check_unique(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry);

/* Fails unless the entry's section is one of `known`. */
sw_status sw_cli_ini_check_section(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry,
                                   sw_cli_words known);

/* Turns an entry into an assignment to an option of `command`. Its value is not yet checked. */
sw_status sw_cli_ini_option(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry,
                            const struct sw_cli_command *command, sw_cli_assignment *out);

/* A value without the quotes around it, if it has them. */
const char *sw_cli_unquote(sw_cli_arena *arena, const char *value);

/* The parts of a value between lone separators that are not in quotes, each without its quotes. */
sw_cli_words sw_cli_ini_list(sw_cli_arena *arena, const char *value, char separator);

#endif
