#include "function/matrix_terms.h"

#include "function/syntax.h"

#include <stdlib.h>
#include <string.h>

/* Entry number k becomes the name _k. The shortest, F(1,1), has room for four digits and a space,
 * and an expression has room for fewer entries than that. */
enum { SHORTEST_ENTRY = 6 };

static const char DIGITS[] = "0123456789";

typedef struct entry_term {
    int row, column; /* From 0. */
    bool imaginary;
    sw_own_part part;
} entry_term;

struct sw_matrix_terms {
    sw_own_matrix matrix;
    bool wanted[SW_INVARIANTS];
    bool any_invariant;
    size_t entry_count;
    entry_term *entries;
};

struct sw_matrix_values {
    const sw_matrix_terms *terms;
    sw_invariants *invariants; /* NULL if none is wanted. */
    double of_invariants[SW_INVARIANTS];
    double *of_entries;
};

typedef struct reader {
    sw_context *context;
    const sw_lmi *lmi;
    const char *text;
    char *plain;
    size_t at; /* In both. */
    sw_matrix_terms *terms;
} reader;

#define FAIL_AT(self, offset, ...)                                                                 \
    (sw_set_message((self)->context, __VA_ARGS__),                                                 \
     sw_syntax_error_at((self)->context, (self)->text, offset, (self)->context->message))

/* Moves past spaces, and then past `wanted` if it is next. */
static bool take(reader *self, char wanted)
{
    self->at += strspn(self->plain + self->at, " \t\n\r");
    const bool found = self->plain[self->at] == wanted;
    self->at += found;
    return found;
}

static sw_status find_row(const reader *self, size_t start, size_t length, int *index)
{
    const sw_table_info *const table = sw_lmi_table(self->lmi);
    const char *const name = self->text + start;
    if (!table || !table->names)
        return FAIL_AT(self, start, "an entry of F takes two whole numbers, as in F(2,1)");
    int matches = 0;
    for (int i = 0; i < table->size; i++)
        if (strlen(table->names[i]) == length && memcmp(table->names[i], name, length) == 0) {
            *index = i;
            matches++;
        }
    if (matches != 1)
        return FAIL_AT(self, start, "the table has %s row named %.*s",
                       matches == 0 ? "no" : "more than one", (int)length, name);
    return SW_OK;
}

/* A bare number is a place. One that is also the name of a row elsewhere could mean either. */
static sw_status check_not_a_name(const reader *self, size_t start, long number)
{
    const sw_table_info *const table = sw_lmi_table(self->lmi);
    for (int i = 0; table && table->names && i < table->size; i++) {
        const char *const name = table->names[i];
        const size_t digits = strspn(name, DIGITS);
        const char *const decimals = name + digits + (name[digits] == '.');
        if (i + 1 != number && digits > 0 && decimals[strspn(decimals, "0")] == '\0' &&
            strtol(name, NULL, 10) == number)
            return FAIL_AT(
                self, start,
                "%ld is the name of row %d: write \"%s\" for that row, or [%ld] to count "
                "the rows from 1",
                number, i + 1, name, number);
    }
    return SW_OK;
}

/* A place, which may be in brackets, or a table's name for the row, which may be in quotes. */
static sw_status read_index(reader *self, int *index)
{
    const bool quoted = take(self, '"') || take(self, '\'');
    const size_t start = self->at;
    const char *const word = self->plain + start;
    size_t length = strcspn(word, quoted ? (const char[]){word[-1], '\0'} : ",)");
    self->at += length + (quoted && word[length] != '\0');
    while (!quoted && length > 0 && word[length - 1] == ' ')
        length--;
    const bool bracketed = length > 2 && word[0] == '[' && word[length - 1] == ']';
    if (quoted || length == 0 || strspn(word + bracketed, DIGITS) < length - (bracketed ? 2 : 0))
        return find_row(self, start, length, index);
    const long number = strtol(word + bracketed, NULL, 10);
    if (!bracketed)
        SW_TRY(check_not_a_name(self, start, number));
    const int size = sw_lmi_own_matrix_size(self->lmi);
    if (number < 1 || number > size)
        return FAIL_AT(self, start, "F has the rows and columns 1 to %d, and not %.*s", size,
                       (int)length, word);
    *index = (int)number - 1;
    return SW_OK;
}

static sw_status read_entry(reader *self, size_t start, bool imaginary)
{
    entry_term entry = {.imaginary = imaginary};
    bool whole = take(self, '(');
    if (whole)
        SW_TRY(read_index(self, &entry.row));
    whole = whole && take(self, ',');
    if (whole)
        SW_TRY(read_index(self, &entry.column));
    if (!whole || !take(self, ')'))
        return FAIL_AT(self, start, "an entry of F takes a row and a column, as in F(2,1)");
    memset(self->plain + start, ' ', self->at - start);
    const int length =
        snprintf(self->plain + start, SHORTEST_ENTRY, "_%zu", self->terms->entry_count);
    self->plain[start + (size_t)length] = ' ';
    self->terms->entries[self->terms->entry_count++] = entry;
    return SW_OK;
}

/* The trace may also be written trace(F), and so may the others. */
static sw_status read_invariant(reader *self, size_t start, sw_invariant which)
{
    const size_t end = self->at;
    self->terms->wanted[which] = true;
    self->terms->any_invariant = true;
    if (!take(self, '('))
        return SW_OK;
    (void)take(self, 'F');
    if (!take(self, ')'))
        return FAIL_AT(self, start, "%.*s is that of the whole matrix F, and takes no argument",
                       (int)(end - start), self->text + start);
    memset(self->plain + end, ' ', self->at - end);
    return SW_OK;
}

static sw_status read_word(reader *self, size_t length)
{
    const size_t start = self->at;
    const char *const word = self->plain + start;
    const sw_invariant which = sw_invariant_named(word, length);
    const bool imaginary = length == 3 && memcmp(word, "Fim", 3) == 0;
    self->at += length;
    if (word[0] == '_' && word[1] >= '0' && word[1] <= '9')
        return FAIL_AT(self, start, "unexpected name");
    if (which == SW_INVARIANTS && !imaginary && (length != 1 || *word != 'F'))
        return SW_OK;
    if (!self->lmi)
        return FAIL_AT(self, start, "%.*s needs the matrix F(x), and this expression has no LMI",
                       (int)length, word);
    if (sw_lmi_hidden_count(self->lmi) > 0)
        return FAIL_AT(self, start, "%.*s needs the matrix F(x), which a projection does not have",
                       (int)length, word);
    return which == SW_INVARIANTS ? read_entry(self, start, imaginary)
                                  : read_invariant(self, start, which);
}

static sw_status read_terms(reader *self, sw_pool *pool)
{
    SW_TRY(sw_syntax_check_length(self->context, self->text));
    self->terms = SW_NEW(pool, sw_matrix_terms, 1);
    entry_term *const entries = SW_NEW(pool, entry_term, strlen(self->text) / SHORTEST_ENTRY);
    SW_TRY(sw_pool_status(self->context, pool));
    self->terms->entries = entries;
    while (self->plain[self->at] != '\0') {
        const size_t length = strspn(self->plain + self->at, SW_NAME_CHARACTERS);
        if (length > 0)
            SW_TRY(read_word(self, length));
        else
            self->at++;
    }
    return SW_OK;
}

static void release(void *data)
{
    sw_own_matrix_destroy(data);
}

sw_status sw_matrix_terms_create(sw_context *context, sw_pool *pool, const sw_lmi *lmi,
                                 const char *text, char *plain, sw_matrix_terms **out)
{
    *out = NULL;
    reader self = {.context = context, .lmi = lmi, .text = text};
    self.plain = plain;
    SW_TRY(sw_world_agree(context, read_terms(&self, pool)));
    sw_matrix_terms *const terms = self.terms;
    if (!terms || (terms->entry_count == 0 && !terms->any_invariant))
        return SW_OK;
    sw_pool_defer(pool, release, &terms->matrix);
    SW_TRY(sw_world_status(context, pool));
    SW_TRY(sw_own_matrix_create(context, lmi, &terms->matrix));
    for (entry_term *entry = terms->entries; entry < terms->entries + terms->entry_count; entry++)
        entry->part =
            sw_own_matrix_find(&terms->matrix, entry->row, entry->column, entry->imaginary);
    *out = terms;
    return SW_OK;
}

bool sw_matrix_terms_have(const sw_matrix_terms *terms, sw_invariant which)
{
    return terms->wanted[which];
}

sw_status sw_matrix_values_create(sw_context *context, sw_pool *pool, const sw_matrix_terms *terms,
                                  sw_matrix_values **out)
{
    sw_matrix_values made = {.terms = terms,
                             .of_entries = SW_NEW(pool, double, terms->entry_count)};
    if (terms->any_invariant)
        SW_TRY(
            sw_invariants_create(context, pool, &terms->matrix, terms->wanted, &made.invariants));
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    return sw_pool_status(context, pool);
}

double *sw_matrix_values_find(sw_matrix_values *values, const char *name)
{
    const sw_invariant which = sw_invariant_named(name, strlen(name));
    if (which != SW_INVARIANTS)
        return values->terms->wanted[which] ? &values->of_invariants[which] : NULL;
    if (name[0] != '_' || name[1] < '0' || name[1] > '9')
        return NULL;
    const size_t entry = strtoul(name + 1, NULL, 10);
    return entry < values->terms->entry_count ? &values->of_entries[entry] : NULL;
}

void sw_matrix_values_update(sw_matrix_values *values, const double *x)
{
    if (values->invariants)
        sw_invariants_at(values->invariants, x, values->of_invariants);
    for (size_t k = 0; k < values->terms->entry_count; k++)
        values->of_entries[k] = sw_own_part_value(&values->terms->entries[k].part, x);
}
