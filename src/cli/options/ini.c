/* A line is empty, a comment, "[section]", or "key = value", where ":" may stand for "=". */
#include "cli/options/ini.h"

#include "cli/options/assign.h"
#include "cli/suggest.h"
#include "comm/launch.h"
#include "core/spaces.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *skip_spaces(const char *at)
{
    while (sw_space_bytes(at) > 0)
        at += sw_space_bytes(at);
    return at;
}

/* Whether `at` is a space with a comment after it. A "#" needs a space after it as well as before,
 * since file names have it too. */
static bool precedes_comment(const char *at)
{
    const char *const mark = at + sw_space_bytes(at);
    return mark > at &&
           (*mark == ';' || (*mark == '#' && (mark[1] == '\0' || sw_space_bytes(mark + 1) > 0)));
}

/* The first of `marks`, or else where the comment or the end of the line is. */
static const char *find_mark(const char *at, const char *marks)
{
    while (!strchr(marks, *at) && !precedes_comment(at))
        at += sw_character_bytes(at);
    return at;
}

/* Whether only spaces stand between `at` and a separator, a comment or the end. */
static bool ends_item(const char *at, const char *separators)
{
    for (; sw_space_bytes(at) > 0; at += sw_space_bytes(at))
        if (precedes_comment(at))
            return true;
    return strchr(separators, *at) != NULL && (at[0] == '\0' || at[1] != at[0]);
}

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

/* Moves past the item of a list that begins at `at`, if it is in quotes. A quote is text, like an
 * apostrophe, unless the next one ends the item. */
static const char *skip_quoted(const char *at, const char *separators)
{
    const char *const open = skip_spaces(at);
    const char *const close = is_quote(*open) ? strchr(open + 1, *open) : NULL;
    return close && ends_item(close + 1, separators) ? close + 1 : at;
}

/* Quotes hide a comment's mark, around the value or around any item of a list. */
static const char *find_value_end(const char *at)
{
    static const char SEPARATORS[] = ",|";
    for (;; at++) {
        at = find_mark(skip_quoted(at, SEPARATORS), SEPARATORS);
        if (*at == '\0' || !strchr(SEPARATORS, *at))
            return at;
    }
}

/* The value at `from`, where quotes and all spaces but those of ASCII are text. */
static const char *literal_value(sw_cli_arena *arena, const char *from)
{
    const char *to = from;
    while (*to != '\0' && !(isspace((unsigned char)*to) && precedes_comment(to) &&
                            (to[1] == ';' || to[2] == '\0' || isspace((unsigned char)to[2]))))
        to++;
    while (from < to && isspace((unsigned char)*from))
        from++;
    while (from < to && isspace((unsigned char)to[-1]))
        to--;
    return sw_cli_format(arena, "%.*s", (int)(to - from), from);
}

static const char *name_between(sw_cli_arena *arena, const char *from, const char *to)
{
    return sw_cli_lower(arena, sw_cli_trimmed(arena, from, to));
}

/* `entry` has the section and the number of this line, and is left with those for the next. */
static sw_status read_line(sw_cli *cli, sw_cli_ini *ini, const char *line, sw_cli_entry *entry)
{
    sw_cli_arena *const arena = &cli->arena;
    line = skip_spaces(line);
    if (strchr(";#", *line))
        return SW_OK;
    const char *const mark = find_mark(line, *line == '[' ? "]" : "=:");
    if (*mark == '\0' || precedes_comment(mark))
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s:%d: expected \"key = value\" or \"[section]\"",
                           ini->path, entry->line);
    if (*line == '[') {
        entry->section = name_between(arena, line + 1, mark);
        if (!strchr(";#", *skip_spaces(mark + 1)))
            sw_cli_warn(cli, "%s:%d: the text after [%s] is ignored", ini->path, entry->line,
                        entry->section);
        return SW_OK;
    }
    entry->key = name_between(arena, line, mark);
    entry->value = sw_cli_trimmed(arena, mark + 1, find_value_end(mark + 1));
    entry->literal = literal_value(arena, mark + 1);
    ini->entries = sw_cli_grow(arena, ini->entries, ini->count, sizeof *ini->entries);
    ini->entries[ini->count++] = *entry;
    return SW_OK;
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
    char *rest;
    SW_CLI_TRY(share_text(cli, path, &rest));
    for (sw_cli_entry entry = {.section = "", .line = 1}; rest; entry.line++) {
        const char *const line = rest;
        rest = strchr(rest, '\n');
        if (rest)
            *rest++ = '\0';
        SW_CLI_TRY(read_line(cli, out, line, &entry));
    }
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

/* A title is typeset, and French puts a non-breaking space before ";". Version 0.1.0 took such
 * spaces for part of a file's name, so a checkpoint or results file may exist under that name. */
static bool is_meant_literally(sw_cli *cli, const sw_cli_entry *entry,
                               const sw_cli_assignment *assignment)
{
    if (sw_cli_is(assignment, "title"))
        return sw_cli_unquote(&cli->arena, entry->value) == entry->value;
    return assignment->option->kind == SW_CLI_OUTPUT && access(entry->literal, F_OK) == 0;
}

sw_status sw_cli_ini_option(sw_cli *cli, const sw_cli_ini *ini, const sw_cli_entry *entry,
                            const struct sw_cli_command *command, sw_cli_assignment *out)
{
    *out = (sw_cli_assignment){.text = entry->value, .file = ini->path, .line = entry->line};
    SW_CLI_TRY(sw_cli_look_up(cli, command, entry->key, out));
    if (sw_cli_is(out, "config"))
        return SW_CLI_FAIL(cli, SW_ERR_INPUT, "%s can only be given on the command line",
                           sw_cli_source(cli, out));
    if (is_meant_literally(cli, entry, out))
        out->text = entry->literal;
    return out->option->repeats ? SW_OK : sw_cli_ini_check_unique(cli, ini, entry);
}

const char *sw_cli_unquote(sw_cli_arena *arena, const char *value)
{
    const size_t length = strlen(value);
    if (length < 2 || !is_quote(value[0]) || value[length - 1] != value[0])
        return value;
    return sw_cli_format(arena, "%.*s", (int)length - 2, value + 1);
}

sw_cli_words sw_cli_ini_list(sw_cli_arena *arena, const char *value, char separator)
{
    const char separators[] = {separator, '\0'};
    sw_cli_words items = {0};
    for (const char *from = value;;) {
        const char *const end = sw_cli_next_separator(skip_quoted(from, separators), separator);
        sw_cli_words_add(arena, &items, sw_cli_unquote(arena, sw_cli_trimmed(arena, from, end)));
        if (*end == '\0')
            return items;
        from = end + 1;
    }
}
