#include "cli/options/ini.h"

#include "cli/options/assign.h"
#include "cli/suggest.h"
#include "comm/launch.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

typedef struct parser {
    sw_cli_arena *arena;
    sw_cli_ini *ini;
    char *rest; /* NULL after the last line. */
    int line;
    const char *whole_line;
    const char *handed; /* inih's copy of it, which may be cut short. */
} parser;

/* A "#" needs a space after it as well as before, since file names have it too. */
static bool starts_comment(const char *at)
{
    return isspace((unsigned char)at[-1]) &&
           (at[0] == ';' || (at[0] == '#' && (at[1] == '\0' || isspace((unsigned char)at[1]))));
}

/* Indentation goes, or inih would take the line to continue the one before. */
static char *strip(char *line)
{
    line += strspn(line, " \t");
    char *end = line;
    while (*end != '\0' && !(end > line && starts_comment(end)))
        end++;
    while (end > line && isspace((unsigned char)end[-1]))
        end--;
    *end = '\0';
    return line;
}

/* inih's buffer is 200 bytes in most builds, which a vector soon outgrows. So it is shown the start
 * of each line, and the value is then taken from the whole. */
static char *hand_line(char *buffer, int size, void *data)
{
    parser *const self = data;
    char *const line = self->rest;
    if (!line)
        return NULL;
    self->rest = strchr(line, '\n');
    if (self->rest)
        *self->rest++ = '\0';
    self->line++;
    self->whole_line = strip(line);
    self->handed = buffer;
    (void)snprintf(buffer, (size_t)size, "%.*s\n", size - 3, self->whole_line);
    return buffer;
}

static int take_entry(void *data, const char *section, const char *key, const char *value)
{
    parser *const self = data;
    sw_cli_ini *const ini = self->ini;
    ini->entries = sw_cli_grow(self->arena, ini->entries, ini->count, sizeof *ini->entries);
    ini->entries[ini->count++] = (sw_cli_entry){
        .section = sw_cli_format(self->arena, "%s", section),
        .key = sw_cli_format(self->arena, "%s", key),
        .value = value[0] == '\0' ? "" : self->whole_line + (value - self->handed),
        .line = self->line,
    };
    return 1;
}

static sw_status share_text(sw_cli *cli, const char *path, char **out)
{
    char *loaded = NULL;
    SW_CLI_TRY(
        sw_cli_agree(cli, sw_cli_leads(cli) ? sw_text_load(cli->context, path, &loaded) : SW_OK));
    size_t length = loaded ? strlen(loaded) : 0;
    sw_launch_share(cli->context, &length, sizeof length);
    *out = sw_cli_alloc(&cli->arena, length + 1, 1);
    if (loaded)
        memcpy(*out, loaded, length);
    free(loaded);
    sw_launch_share(cli->context, *out, length);
    return SW_OK;
}

sw_status sw_cli_ini_read(sw_cli *cli, const char *path, sw_cli_ini *out)
{
    *out = (sw_cli_ini){.path = path};
    parser self = {.arena = &cli->arena, .ini = out};
    SW_CLI_TRY(share_text(cli, path, &self.rest));
    const int bad_line = ini_parse_stream(hand_line, &self, take_entry, &self);
    if (bad_line < 0)
        return SW_CLI_FAIL(cli, SW_ERR_MEMORY, "out of memory");
    if (bad_line > 0)
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s:%d: expected \"key = value\" or \"[section]\"",
                           path, bad_line);
    return SW_OK;
}

sw_status sw_cli_ini_check_unique(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry)
{
    for (const sw_cli_entry *earlier = ini->entries; earlier < entry; earlier++)
        if (strcmp(earlier->key, entry->key) == 0 && strcmp(earlier->section, entry->section) == 0)
            return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s:%d: %s was already set on line %d", ini->path,
                               entry->line, entry->key, earlier->line);
    return SW_OK;
}

sw_status sw_cli_ini_check_section(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry,
                                   sw_cli_words known)
{
    if (sw_cli_find(known, entry->section) < known.count)
        return SW_OK;
    if (entry->section[0] == '\0')
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s:%d: %s must be in a section: %s", ini->path,
                           entry->line, entry->key, sw_cli_list(&cli->arena, known));
    return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s:%d: %s is in the unknown section [%s]%s", ini->path,
                       entry->line, entry->key, entry->section,
                       sw_cli_suggest(&cli->arena, entry->section, known, ""));
}

sw_status sw_cli_ini_option(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry,
                            const struct sw_cli_command *command, sw_cli_assignment *out)
{
    *out = (sw_cli_assignment){.text = entry->value, .file = ini->path, .line = entry->line};
    SW_CLI_TRY(sw_cli_look_up(cli, command, entry->key, out));
    if (sw_cli_is(out, "config"))
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s can only be given on the command line",
                           sw_cli_source(cli, out));
    return out->option->repeats ? SW_OK : sw_cli_ini_check_unique(cli, ini, entry);
}

const char *sw_cli_unquote(sw_cli_arena *arena, const char *value)
{
    const size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
        return value;
    return sw_cli_format(arena, "%.*s", (int)length - 2, value + 1);
}
