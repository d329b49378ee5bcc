#include "io/scanner.h"

#include "core/spaces.h"
#include "io/number.h"

#include <math.h>
#include <string.h>

static void rewind_text(sw_scanner *scanner)
{
    scanner->text = scanner->start;
    scanner->window[0] = '\0';
    scanner->at = scanner->end = scanner->window;
    scanner->decoded = 0;
    scanner->drained = false;
    scanner->line = 1;
    scanner->status = SW_OK;
}

sw_status sw_scan_start(sw_scanner *scanner, const sw_input *input, const char *separators)
{
    scanner->input = input;
    for (int c = 0; c < 256; c++)
        scanner->blank[c] = c && (strchr(" \t\v\f", c) || strchr(separators, c));
    SW_TRY(sw_text_start(input, &scanner->start));
    rewind_text(scanner);
    return SW_OK;
}

static bool is_ascii(const char *text, size_t length)
{
    uint64_t all = 0;
    size_t i = 0;
    for (uint64_t word; i + sizeof word <= length; i += sizeof word) {
        memcpy(&word, text + i, sizeof word);
        all |= word;
    }
    for (; i < length; i++)
        all |= (unsigned char)text[i];
    return (all & 0x8080808080808080U) == 0;
}

/* Moves what is left to the front of the window, and reads until a longest word fits. */
static void fill(sw_scanner *scanner)
{
    size_t held = (size_t)(scanner->end - scanner->at);
    if (scanner->drained || held > SW_SCAN_LONGEST)
        return;
    memmove(scanner->window, scanner->at, held);
    while (held <= SW_SCAN_LONGEST && !scanner->drained) {
        size_t length;
        scanner->status =
            sw_text_read(&scanner->text, scanner->window + held, SW_SCAN_WINDOW - held, &length);
        scanner->drained = length == 0;
        scanner->decoded += length;
        held += length;
    }
    scanner->window[held] = '\0';
    if (!is_ascii(scanner->window, held)) /* A space that the window cuts is met again whole. */
        sw_make_spaces_plain(scanner->window);
    scanner->at = scanner->window;
    scanner->end = scanner->window + held;
}

char sw_scan_refill(sw_scanner *scanner)
{
    for (fill(scanner); scanner->blank[(unsigned char)*scanner->at]; fill(scanner))
        scanner->at++;
    return *scanner->at;
}

sw_scan_mark sw_scan_tell(const sw_scanner *scanner)
{
    return (sw_scan_mark){scanner->decoded - (uint64_t)(scanner->end - scanner->at), scanner->line};
}

void sw_scan_seek(sw_scanner *scanner, sw_scan_mark mark)
{
    if (mark.offset < scanner->decoded - (uint64_t)(scanner->end - scanner->window))
        rewind_text(scanner);
    while (scanner->decoded < mark.offset && !scanner->drained) {
        scanner->at = scanner->end;
        fill(scanner);
    }
    const uint64_t beyond = scanner->decoded > mark.offset ? scanner->decoded - mark.offset : 0;
    scanner->at = scanner->end - beyond;
    scanner->line = mark.line;
}

void sw_scan_skip_line(sw_scanner *scanner)
{
    do {
        const char *const newline =
            *scanner->at == '\n' ? scanner->at
                                 : memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
        if (newline) {
            scanner->at = newline + 1;
            scanner->line++;
            return;
        }
        scanner->at = scanner->end;
        fill(scanner);
    } while (scanner->at < scanner->end);
}

void sw_scan_skip_word(sw_scanner *scanner)
{
    for (fill(scanner); !sw_scan_ends_word(scanner, scanner->at); fill(scanner))
        scanner->at++;
}

/* tolower() would depend on the locale. */
static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool sw_scan_keyword(sw_scanner *scanner, const char *keyword)
{
    const char *c = scanner->at;
    for (; *keyword; keyword++, c++)
        if (lower_case(*c) != lower_case(*keyword))
            return false;
    if (!sw_scan_ends_word(scanner, c))
        return false;
    scanner->at = c;
    return true;
}

bool sw_scan_at_number(const sw_scanner *scanner)
{
    double value;
    return sw_number_parse(scanner->at, &value) != NULL;
}

const char *sw_scan_quote(sw_scanner *scanner)
{
    const char *c = scanner->at;
    if (*c == '\n' || *c == '\0')
        return *c ? "the end of the line" : "the end of the file";
    char *const quote = scanner->quote;
    size_t length = 0;
    quote[length++] = '\'';
    for (; !sw_scan_ends_word(scanner, c) && length < SW_SCAN_QUOTE - sizeof "\\xff...'"; c++)
        if (*c >= ' ' && *c <= '~')
            quote[length++] = *c;
        else
            length +=
                (size_t)snprintf(quote + length, sizeof "\\xff", "\\x%02x", (unsigned char)*c);
    (void)snprintf(quote + length, SW_SCAN_QUOTE - length, "%s'",
                   sw_scan_ends_word(scanner, c) ? "" : "...");
    return quote;
}

void sw_scan_expected(sw_scanner *scanner, const char *wanted)
{
    double value = 0.0;
    const char *const end = sw_number_parse(scanner->at, &value);
    const char *hint = "";
    if (isnan(value))
        hint = ", which is beyond the range of a double";
    else if (end && *end == ',' && !scanner->blank[','])
        hint = ": write a decimal point, and spaces between numbers";
    sw_set_message(scanner->input->context, "expected %s, but found %s%s", wanted,
                   sw_scan_quote(scanner), hint);
    sw_scan_locate(scanner);
}

static const char *early_end(const sw_scanner *scanner)
{
    return scanner->status != SW_OK ? "the file could not be read to its end" : scanner->text.fault;
}

void sw_scan_locate(const sw_scanner *scanner)
{
    const bool on_last_line = scanner->drained && !strchr(scanner->at, '\n');
    if (on_last_line && early_end(scanner))
        sw_set_message(scanner->input->context, "%s", early_end(scanner));
    /* A final newline does not begin another line. */
    const bool past = scanner->at == scanner->end && scanner->at > scanner->window &&
                      scanner->at[-1] == '\n' && !early_end(scanner);
    sw_input_locate(scanner->input, scanner->line - past);
}

sw_status sw_scan_finish(const sw_scanner *scanner)
{
    return early_end(scanner) ? SW_SCAN_FAIL(scanner, "%s", early_end(scanner)) : SW_OK;
}
