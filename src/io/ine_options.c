/* The words before 'begin' and after 'end' of a cdd or lrs file.
 *
 * lrs reads a word at a time, so for it a keyword counts anywhere on a line, even in a title. Here
 * a keyword that leads its line, or follows only options, counts in any letter case. After other
 * text it counts only as lrs spells it. A word whose sense is in doubt draws a warning or a
 * refusal. */
#include "io/ine.h"
#include "io/number.h"

#include <string.h>
#include <strings.h>

static const char VERTICES[] = "V-representation";

typedef struct survey {
    sw_ine *file;
    sw_scanner *scanner;
    size_t text_line; /* The last line that had a word that is no option. */
    size_t nonnegative_line;
    size_t vertices_line; /* Of the word that makes the rows vertices, or 0. */
    const char *vertices_word;
    bool vertices_lead;
    size_t sizes_line;      /* Of the first sizes that no 'begin' stood before, or 0. */
    size_t near_begin_line; /* Of the last word like 'begin' that was not taken for it, or 0. */
} survey;

static bool leads(const survey *self)
{
    return self->scanner->line != self->text_line;
}

static bool starts_with(const sw_scanner *scanner, const char *prefix)
{
    return strncmp(scanner->at, prefix, strlen(prefix)) == 0;
}

/* Whether the word is this keyword. If so, moves past it. */
static bool take(const survey *self, const char *keyword)
{
    return (leads(self) || starts_with(self->scanner, keyword)) &&
           sw_scan_keyword(self->scanner, keyword);
}

static bool number_follows(sw_scanner *scanner)
{
    const sw_scan_mark start = sw_scan_tell(scanner);
    const bool follows = sw_ine_next_word(scanner) && sw_scan_at_number(scanner);
    sw_scan_seek(scanner, start);
    return follows;
}

/* The same for an option with numbers. In a title or a remark the keyword is just a word. */
static bool take_with_numbers(const survey *self, const char *keyword)
{
    sw_scanner *const scanner = self->scanner;
    const sw_scan_mark start = sw_scan_tell(scanner);
    if (!take(self, keyword))
        return false;
    if (leads(self) && (self->file->variables || sw_ine_ends_line(sw_scan_peek(scanner))))
        return true;
    if (number_follows(scanner))
        return true;
    sw_scan_seek(scanner, start);
    return false;
}

static void warn(const survey *self, size_t line, const char *text)
{
    sw_warn(self->file->context, "%s: line %zu: %s", self->scanner->input->path, line, text);
}

static sw_status end_list(sw_scanner *scanner, const char *what)
{
    if (!number_follows(scanner))
        return SW_OK;
    sw_ine_next_word(scanner);
    return SW_SCAN_FAIL(scanner, "one number too many, %s, after %s", sw_scan_quote(scanner), what);
}

/* Some of lrs's own files give the list twice, before 'begin' and after 'end'. */
static sw_status read_equalities(sw_ine *file)
{
    sw_scanner *const scanner = file->scanner;
    const size_t line = scanner->line;
    long long count;
    SW_TRY(sw_ine_read_count(scanner, "the number of equalities", &count));
    if ((uint64_t)count > scanner->input->size)
        return SW_SCAN_FAIL(scanner, "the file is too short to list %lld equalities", count);
    const bool first = !file->equalities;
    if (first) {
        file->linearity_line = line;
        file->equality_count = (size_t)count;
        file->equalities = SW_NEW(&file->reading->pool, long long, count);
        if (!file->equalities)
            return sw_pool_status(file->context, &file->reading->pool);
    }
    bool agrees = (size_t)count == file->equality_count;
    for (long long i = 0, row; agrees && i < count; i++) {
        SW_TRY(sw_ine_read_count(scanner, "the row of an equality", &row));
        agrees = first || row == file->equalities[i];
        file->equalities[i] = row;
    }
    if (!agrees)
        return SW_SCAN_FAIL(scanner, "a second list of equalities differs from that on line %zu",
                            file->linearity_line);
    return end_list(scanner, "the list of equalities");
}

/* cdd allows commas in the list. */
static sw_status read_linearity(sw_ine *file)
{
    file->scanner->blank[','] = true;
    const sw_status status = read_equalities(file);
    file->scanner->blank[','] = false;
    return status;
}

static sw_status read_objective(sw_ine *file, bool maximize)
{
    sw_scanner *const scanner = file->scanner;
    if (file->objective.coefficients || !file->variables)
        return SW_SCAN_FAIL(scanner, "a file may have one objective, after 'end'");
    double *const c = SW_NEW(&file->reading->pool, double, file->variables);
    SW_TRY(sw_pool_status(file->context, &file->reading->pool));
    file->objective = (sw_objective){.coefficients = c, .maximize = maximize};
    SW_TRY(sw_ine_read_value(scanner, "the constant of the objective", &file->objective.constant));
    for (int i = 0; i < file->variables; i++)
        SW_TRY(sw_ine_read_value(scanner, "a coefficient of the objective", &c[i]));
    return end_list(scanner, "the objective");
}

/* Whether the rest of the line is "k i1 ... ik". Moves along it. */
static bool is_counted_list(sw_scanner *scanner)
{
    double first = 0.0;
    double count = 0.0;
    while (!sw_ine_ends_line(sw_scan_peek(scanner))) {
        double value;
        const char *const end = sw_number_parse(scanner->at, &value);
        if (!end)
            return false;
        scanner->at = end + (*end == ',');
        first = count++ == 0.0 ? value : first;
    }
    return first >= 1.0 && count == first + 1.0;
}

/* Whether a word that is no option stands before a list of equalities, and is either misspelt or
 * one that cdd would take and lrs would not. Does not move. */
static bool resembles_linearity(const survey *self)
{
    enum { LONGEST = 16 };
    static const struct {
        const char *word;
        size_t leading_prefix;
    } keywords[] = {{"linearity", 3}, {"equality", 3}, {"partial_enum", 12}};
    sw_scanner *const scanner = self->scanner;
    bool similar = false;
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++) {
        const size_t prefix = leads(self) ? keywords[i].leading_prefix : strlen(keywords[i].word);
        similar = similar || strncasecmp(scanner->at, keywords[i].word, prefix) == 0;
    }
    if (!similar || strcspn(scanner->at, " \t\n") > LONGEST)
        return false;
    const sw_scan_mark start = sw_scan_tell(scanner);
    sw_scan_skip_word(scanner);
    const bool listed = is_counted_list(scanner);
    sw_scan_seek(scanner, start);
    return listed;
}

/* cdd takes any word that begins with "V-representation" for it. */
static bool take_vertices(survey *self)
{
    sw_scanner *const scanner = self->scanner;
    if (!leads(self) && self->file->variables)
        return false;
    const bool named = strncasecmp(scanner->at, VERTICES, sizeof VERTICES - 1) == 0;
    if (named)
        sw_scan_skip_word(scanner);
    else if (!take(self, "hull"))
        return false;
    if (self->vertices_line == 0 || leads(self)) {
        self->vertices_line = scanner->line;
        self->vertices_word = named ? VERTICES : "hull";
        self->vertices_lead = leads(self);
    }
    return true;
}

/* The last word on the representation holds, as for cdd and lrs. But a mention in a title does not
 * undo a keyword that leads its line. */
static bool take_inequalities(survey *self)
{
    if (self->file->variables || !take(self, "H-representation"))
        return false;
    if (leads(self) || !self->vertices_lead)
        self->vertices_line = 0;
    return true;
}

/* At 'begin'. Points that are taken for inequalities, or the reverse, would make another body with
 * no error to show for it, so a doubt draws a warning. */
static void settle_representation(const survey *self)
{
    sw_ine *const file = self->file;
    const char *const path = self->scanner->input->path;
    file->vertices = self->vertices_line > 0;
    if (file->vertices && !(self->vertices_lead && self->vertices_word == VERTICES))
        sw_warn(file->context,
                "%s: line %zu: the word '%s' makes the rows points and rays, as it does for lrs. "
                "If it is only part of a title, begin the line with *",
                path, self->vertices_line, self->vertices_word);
    if (!file->vertices && sw_has_extension(path, ".ext"))
        sw_warn(file->context,
                "%s: the rows are taken for inequalities, as they are by lrs. If they are points, "
                "put the line 'V-representation' before 'begin'",
                path);
    if (file->vertices && file->nonnegative) {
        warn(self, self->nonnegative_line, "'nonnegative' is ignored in a V-representation");
        file->nonnegative = false;
    }
}

static sw_status refuse_late_vertices(const survey *self)
{
    if (self->vertices_line == 0 || self->file->vertices)
        return SW_OK;
    return SW_BAD_INPUT(self->scanner->input, self->vertices_line,
                        "if the rows are points, a V-representation, the word '%s' must stand "
                        "before 'begin'. If it is only part of a remark, begin its line with *",
                        self->vertices_word);
}

static void warn_of_nonnegative_in_text(const survey *self)
{
    if (self->text_line == self->nonnegative_line)
        warn(self, self->text_line,
             "the word 'nonnegative' adds x >= 0, as it does for lrs. If it is only part of a "
             "title, "
             "begin the line with *");
}

static bool take_nonnegative(survey *self)
{
    sw_scanner *const scanner = self->scanner;
    const sw_scan_mark start = sw_scan_tell(scanner);
    const bool exact = starts_with(scanner, "nonnegative");
    if (!take(self, "nonnegative"))
        return false;
    if (self->file->variables) {
        if (!self->file->nonnegative)
            warn(self, scanner->line,
                 "'nonnegative' is ignored after 'end', as it is by lrs. To add x >= 0, put it "
                 "before 'begin'");
    } else if (exact || sw_ine_ends_line(sw_scan_peek(scanner))) {
        self->file->nonnegative = true;
        self->nonnegative_line = scanner->line;
        warn_of_nonnegative_in_text(self);
    } else {
        sw_scan_seek(scanner, start);
        return false;
    }
    return true;
}

/* A word that is no option. */
static sw_status pass_text(survey *self)
{
    sw_scanner *const scanner = self->scanner;
    const sw_ine *const file = self->file;
    if (resembles_linearity(self))
        return SW_SCAN_FAIL(scanner, "this looks like a list of equalities: begin it with the word "
                                     "'linearity', or with * if it is a comment");
    if (file->variables && leads(self) && sw_scan_at_number(scanner))
        sw_warn(file->context, "%s: numbers after 'end' are ignored", scanner->input->path);
    if (!file->variables && leads(self) && self->sizes_line == 0 && sw_ine_at_sizes(scanner))
        self->sizes_line = scanner->line;
    if (strncasecmp(scanner->at, "begin", strlen("begin")) == 0)
        self->near_begin_line = scanner->line;
    self->text_line = scanner->line;
    warn_of_nonnegative_in_text(self);
    sw_scan_skip_word(scanner);
    return SW_OK;
}

static sw_status read_word(survey *self)
{
    if (take_with_numbers(self, "linearity"))
        return read_linearity(self->file);
    if (leads(self) &&
        (take_with_numbers(self, "equality") || take_with_numbers(self, "partial_enum")))
        return read_linearity(self->file);
    if (leads(self) || self->file->variables) {
        if (take_with_numbers(self, "maximize"))
            return read_objective(self->file, true);
        if (take_with_numbers(self, "minimize"))
            return read_objective(self->file, false);
        if (take_with_numbers(self, "project") || take_with_numbers(self, "eliminate")) {
            self->text_line = self->scanner->line;
            warn(self, self->text_line, "the projection is ignored: all variables are kept");
            return SW_OK;
        }
    }
    if (take_vertices(self) || take_inequalities(self) || take_nonnegative(self))
        return SW_OK;
    return pass_text(self);
}

/* To lrs, # is a word like any other. Moves to the end of the line. */
static void pass_hash_comment(const survey *self)
{
    sw_scanner *const scanner = self->scanner;
    const bool in_head = !self->file->variables;
    for (char c = '#'; c != '\n' && c != '\0' && c != '*'; c = sw_scan_peek(scanner)) {
        const bool numbered = sw_scan_keyword(scanner, "linearity") ||
                              (!in_head && (sw_scan_keyword(scanner, "maximize") ||
                                            sw_scan_keyword(scanner, "minimize")));
        if (numbered ? sw_scan_peek(scanner) && sw_scan_at_number(scanner)
                     : in_head && (sw_scan_keyword(scanner, "nonnegative") ||
                                   sw_scan_keyword(scanner, "V-representation")))
            warn(self, scanner->line,
                 "the option after # is ignored here, but lrs would obey it. A comment for both "
                 "begins with *");
        else if (!numbered)
            sw_scan_skip_word(scanner);
    }
}

/* Like sw_ine_next_word(), with a look into the comments. */
static bool next_word(const survey *self)
{
    sw_scanner *const scanner = self->scanner;
    for (char c = sw_scan_peek(scanner); sw_ine_ends_line(c); c = sw_scan_peek(scanner)) {
        if (c == '\0')
            return false;
        if (c == '#')
            pass_hash_comment(self);
        sw_scan_skip_line(scanner);
    }
    return true;
}

/* After other text, the word is 'begin' only if the sizes follow. */
static bool take_begin(const survey *self)
{
    return (leads(self) || sw_ine_at_begin(self->scanner)) &&
           sw_scan_keyword(self->scanner, "begin");
}

static sw_status refuse_without_begin(const survey *self)
{
    sw_scanner *const scanner = self->scanner;
    SW_TRY(sw_scan_finish(scanner));
    if (self->near_begin_line > 0)
        return SW_BAD_INPUT(scanner->input, self->near_begin_line,
                            "'begin' must be a word of its own, just before \"rows columns type\"");
    if (self->sizes_line > 0)
        return SW_BAD_INPUT(scanner->input, self->sizes_line,
                            "expected 'begin' before these sizes");
    return SW_SCAN_EXPECTED(scanner, "'begin'");
}

/* A slip within the sizes is left to their reader. */
static sw_status check_place_of_begin(const survey *self)
{
    sw_scanner *const scanner = self->scanner;
    const sw_scan_mark start = sw_scan_tell(scanner);
    if (sw_ine_at_sizes(scanner))
        return SW_OK;
    if (self->sizes_line > 0)
        return SW_BAD_INPUT(scanner->input, start.line,
                            "'begin' is misplaced: it must stand just before the sizes on line %zu",
                            self->sizes_line);
    (void)sw_ine_find_sizes(scanner);
    if (sw_scan_peek(scanner) != '\0' && !sw_scan_at_number(scanner))
        return SW_BAD_INPUT(scanner->input, start.line,
                            "'begin' is misplaced: \"rows columns type\" must follow it, not %s",
                            sw_scan_quote(scanner));
    sw_scan_seek(scanner, start);
    return SW_OK;
}

sw_status sw_ine_read_head(sw_ine *file)
{
    survey self = {.file = file, .scanner = file->scanner};
    while (next_word(&self)) {
        if (take_begin(&self)) {
            settle_representation(&self);
            return check_place_of_begin(&self);
        }
        SW_TRY(read_word(&self));
    }
    return refuse_without_begin(&self);
}

sw_status sw_ine_read_tail(sw_ine *file)
{
    survey self = {.file = file, .scanner = file->scanner};
    while (next_word(&self)) {
        if (take_begin(&self))
            return SW_SCAN_FAIL(self.scanner,
                                "a second 'begin': a file may hold only one polytope");
        SW_TRY(read_word(&self));
        SW_TRY(refuse_late_vertices(&self));
    }
    if (file->nonnegative && file->equality_count > 0)
        warn(&self, file->linearity_line,
             "these rows are kept as equalities, though with 'nonnegative' lrs takes them for "
             "inequalities");
    return sw_scan_finish(self.scanner);
}
