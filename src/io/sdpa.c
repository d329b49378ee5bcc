/* Reading an SDPA file: telling its two layouts apart, and warning of what is ignored. */
#include "io/sdpa.h"

enum {
    FIELDS = 5,        /* Of a sparse file's line. */
    SAMPLED_LINES = 64 /* The layout is judged by the first so many. */
};

/* What the first lines after the header look like. */
typedef struct survey {
    int lines;
    int entry_like; /* Roughly "matrix block row column value", so that a typo still counts. */
    int of_five;    /* With exactly five numbers. */
} survey;

static void survey_line(sw_sdpa *sdpa, survey *seen)
{
    sw_scanner *const scanner = sdpa->scanner;
    bool indices = true;
    int fields = 0;
    for (; fields <= FIELDS + 1 && !sw_sdpa_ends_line(sw_scan_peek(scanner)); fields++) {
        double value;
        double imaginary;
        long long index;
        if (fields < FIELDS - 1 && sw_sdpa_integer(sdpa, &index))
            indices = indices && index >= (fields == 1 ? 1 : 0);
        else if (sw_sdpa_value(sdpa, &value, &imaginary))
            indices = indices && fields >= FIELDS - 1;
        else
            break;
    }
    seen->lines++;
    seen->entry_like += indices && fields >= FIELDS - 1 && fields <= FIELDS + 1;
    seen->of_five += fields == FIELDS;
    sw_scan_skip_line(scanner);
}

static bool is_named_sparse(const sw_sdpa *sdpa)
{
    const char *const path = sdpa->reading->input.path;
    return sw_has_extension(path, ".dat-s") || sw_has_extension(path, ".dat-c");
}

/* Whether the file can be read as dense. If not, the message and any LMI stay as they are. */
static bool reads_as_dense(sw_sdpa *sdpa)
{
    sw_reading *const reading = sdpa->reading;
    sw_context *const context = reading->input.context;
    char message[SW_MESSAGE_BYTES];
    (void)snprintf(message, sizeof message, "%s", context->message);
    sw_footprint *const asked = reading->footprint;
    sw_footprint unused;
    reading->footprint = &unused;
    const sw_status status = sw_sdpa_read_dense(sdpa);
    reading->footprint = asked;
    sw_set_message(context, "%s", message);
    return status == SW_OK;
}

/* Dense rows of small whole numbers can look like entries. Where they come five to a line, the
 * content may fit both layouts, or be a sparse file with a fault; only then does the name count. */
static sw_status read_either(sw_sdpa *sdpa)
{
    const sw_input *const input = &sdpa->reading->input;
    survey seen = {0};
    while (seen.lines < SAMPLED_LINES && sw_sdpa_next(sdpa))
        survey_line(sdpa, &seen);
    if (2 * seen.entry_like < seen.lines)
        return sw_sdpa_read_dense(sdpa);

    const sw_status status = sw_sdpa_read_sparse(sdpa);
    if (status == SW_OK) {
        if (FIELDS * (double)sdpa->entries == sw_sdpa_dense_count(&sdpa->source) &&
            !is_named_sparse(sdpa) && reads_as_dense(sdpa))
            return SW_BAD_INPUT(input, sdpa->body.line,
                                "the numbers from here on fit both sparse and dense SDPA: say "
                                "which with `format`");
        return SW_OK;
    }
    const bool doubtful = seen.of_five == seen.lines;
    if (status != SW_ERR_INPUT || (doubtful && is_named_sparse(sdpa)) || !reads_as_dense(sdpa))
        return status;
    if (doubtful)
        sw_warn(input->context, "%s was read as dense SDPA, since it is not valid as sparse (%s)",
                input->path, input->context->message);
    sdpa->last_matrix = sdpa->source.variables;
    return sw_sdpa_read_dense(sdpa);
}

static sw_status read_body(sw_sdpa *sdpa)
{
    switch (sdpa->reading->format) {
    case SW_FORMAT_AUTO:
        return read_either(sdpa);
    case SW_FORMAT_SDPA_DENSE:
        return sw_sdpa_read_dense(sdpa);
    default:
        return sw_sdpa_read_sparse(sdpa);
    }
}

/* A sparse file has no end mark. Its last matrices may truly be zero, and its last line may lack a
 * newline, but both at once mean that it was cut. */
static sw_status check_end(const sw_sdpa *sdpa)
{
    const sw_input *const input = &sdpa->reading->input;
    const int n = sdpa->source.variables;
    if (sdpa->last_matrix == n)
        return SW_OK;
    if (sdpa->unfinished)
        return SW_BAD_INPUT(input, sdpa->last_line,
                            "the file is cut short: it stops within this line, at F%d of F0 to F%d",
                            sdpa->last_matrix, n);
    sw_warn(input->context, "%s: the entries stop at F%d of F0 to F%d; is the file cut short?",
            input->path, sdpa->last_matrix, n);
    return SW_OK;
}

sw_status sw_sdpa_read(sw_reading *reading)
{
    const sw_input *const input = &reading->input;
    sw_sdpa sdpa = {.reading = reading, .scanner = reading->scanner};
    SW_TRY(sw_scan_start(sdpa.scanner, input, ",{}()[]"));
    SW_TRY(sw_sdpa_read_header(&sdpa));
    SW_TRY(read_body(&sdpa));
    if (sdpa.entries > 0)
        SW_TRY(check_end(&sdpa));
    if (sdpa.section)
        sw_warn(input->context, "%s: the *%s section is ignored: the continuous relaxation is used",
                input->path, sdpa.section);
    return SW_OK;
}
