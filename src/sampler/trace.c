/* A row holds one draw of a batch, with quantity q of lane k at [q * width + k]. The first rows are
 * kept as they are. Until there are enough of them to fix the reference for good, each summary fits
 * the scores to those so far, and builds the series afresh. */
#include "sampler/trace.h"

#include "stats/scores.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The values that a quantity's scores are fitted to: some thirty for each knot. */
enum { MOST_SORTED = 1024 };

/* Up to this many quantities, the reference can be larger and still fit in 8 MB. */
enum { FEW_QUANTITIES = 256, LARGE_REFERENCE = 4 * MOST_SORTED };

/* Up to these numbers of series, each has the full depth, and half of it; beyond, a quarter. */
enum { FEW_SERIES = 2048, MANY_SERIES = 8192 };

/* Between these, the square of a spread is a normal double, with room for sums of them. */
static const double LEAST_SPREAD = 1e-150;
static const double GREATEST_SPREAD = 1e150;

/* Plain data. The last two standardise a value for the distance. */
typedef struct scale {
    sw_scores scores;
    double mean, inverse_sd;
} scale;
SW_ASSERT_STORED(scale, 280);

struct sw_trace {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    size_t given, quantities; /* The caller's, and all. */
    int depth;
    size_t row;     /* In doubles. */
    double *early;  /* `depth` rows for each batch. */
    double *memory; /* For each batch, its latest row and its two series. */
    scale *scales;

    size_t slots;      /* The most points in the reference. */
    double *reference; /* The rest is scratch. */
    double *scratch;
    sw_mixing_sums *sums; /* For the values and the scores of a few quantities. */
    sw_summary *summaries;
};

/* A quantity's sums take 10 kB, so they are made and reduced a few quantities at a time. */
enum { QUANTITIES_PER_REDUCTION = 16 };

static size_t batch_doubles(const sw_trace *trace)
{
    return trace->row + 2 * sw_series_doubles(trace->depth, trace->row);
}

/* The fewer the series, the more blocks each can have, which steadies the estimates. */
static int choose_depth(double series)
{
    if (series <= FEW_SERIES)
        return SW_MAX_DEPTH;
    return series <= MANY_SERIES ? SW_MAX_DEPTH / 2 : SW_MAX_DEPTH / 4;
}

sw_trace *sw_trace_new(sw_ensemble *ensemble, int quantities, bool distance)
{
    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    const size_t batches = (size_t)shape.batches;
    const size_t all = (size_t)quantities + distance;
    sw_trace trace = {.ensemble = ensemble,
                      .shape = shape,
                      .given = (size_t)quantities,
                      .quantities = all,
                      .depth = choose_depth((double)all * shape.chains),
                      .row = all * (size_t)shape.width,
                      .slots = all <= FEW_QUANTITIES ? LARGE_REFERENCE : MOST_SORTED};
    trace.early = SW_NEW(pool, double, (batches * (size_t)trace.depth * trace.row));
    trace.memory = SW_NEW(pool, double, (batches * batch_doubles(&trace)));
    trace.scales = SW_NEW(pool, scale, all);
    trace.reference = SW_NEW(pool, double, (trace.slots * all));
    trace.scratch = SW_NEW(pool, double, trace.row + MOST_SORTED);
    trace.sums = SW_NEW(pool, sw_mixing_sums, 2 * QUANTITIES_PER_REDUCTION);
    trace.summaries = SW_NEW(pool, sw_summary, all);
    return sw_pool_copy(pool, &trace, 1, sizeof trace);
}

static double *early_row(const sw_trace *trace, int batch, uint64_t draw)
{
    return trace->early + ((size_t)batch * (size_t)trace->depth + draw) * trace->row;
}

static double *latest_row(const sw_trace *trace, int batch)
{
    return trace->memory + (size_t)batch * batch_doubles(trace);
}

static sw_series series_of(const sw_trace *trace, int batch, bool scored)
{
    const size_t offset = trace->row + (scored ? sw_series_doubles(trace->depth, trace->row) : 0);
    return (sw_series){trace->depth, trace->row, latest_row(trace, batch) + offset};
}

void sw_trace_set(sw_trace *trace, const sw_batch *batch, int lane, const double *values)
{
    cblas_dcopy((int)trace->given, values, 1, latest_row(trace, batch->index) + lane,
                trace->shape.width);
}

/* Fills in the last quantity of `count` points, whose quantities lie `stride` apart. */
static void set_distances(const sw_trace *trace, size_t count, size_t stride, double *values)
{
    if (trace->quantities == trace->given)
        return;
    double *const distance = values + trace->given * stride;
    memset(distance, 0, count * sizeof *distance);
    for (size_t q = 0; q < trace->given; q++) {
        const scale *const by = &trace->scales[q];
        for (size_t k = 0; k < count; k++) {
            const double standard = (values[q * stride + k] - by->mean) * by->inverse_sd;
            distance[k] += standard * standard;
        }
    }
}

/* 1, or for a spread whose square a double cannot hold, a power of two near it. */
static double unit_of(const sw_scores *scores)
{
    const double spread = scores->knot[SW_SCORE_KNOTS - 1] - scores->knot[0];
    if (!isnormal(spread) || (spread > LEAST_SPREAD && spread < GREATEST_SPREAD))
        return 1.0;
    return ldexp(1.0, ilogb(spread));
}

/* Values go in less a central one, so that cancellation loses no variance, and in that unit. */
static void append(const sw_trace *trace, int batch, uint64_t draw, double *row)
{
    const size_t width = (size_t)trace->shape.width;
    const sw_series values = series_of(trace, batch, false);
    const sw_series scores = series_of(trace, batch, true);
    set_distances(trace, width, width, row);
    for (size_t q = 0; q < trace->quantities; q++) {
        const double center = sw_scores_center(&trace->scales[q].scores);
        const double per_unit = 1.0 / unit_of(&trace->scales[q].scores);
        for (size_t at = q * width; at < (q + 1) * width; at++)
            trace->scratch[at] = (row[at] - center) * per_unit;
    }
    sw_series_append(&values, draw, trace->scratch);
    for (size_t q = 0; q < trace->quantities; q++)
        sw_scores_apply(&trace->scales[q].scores, width, row + q * width,
                        trace->scratch + q * width);
    sw_series_append(&scores, draw, trace->scratch);
}

void sw_trace_record(sw_trace *trace, const sw_batch *batch, uint64_t draw)
{
    double *const row = latest_row(trace, batch->index);
    if (draw < (uint64_t)trace->depth)
        memcpy(early_row(trace, batch->index, draw), row, trace->row * sizeof *row);
    else
        append(trace, batch->index, draw, row);
}

/* Gives every rank `count` points, spread evenly over the first draws of the first `chains` chains.
 * With no draw yet, they are those chains' latest points. */
static void gather_reference(const sw_trace *trace, uint64_t draws, uint64_t chains, size_t count)
{
    const sw_ensemble *const ensemble = trace->ensemble;
    const uint64_t length = draws > 0 ? draws : 1;
    for (size_t at = 0; at < count * trace->given; at++)
        trace->reference[at] = -HUGE_VAL;
    for (size_t slot = 0; slot < count && trace->shape.batches > 0; slot++) {
        const uint64_t point = slot * length * chains / count;
        const int chain = (int)(point / length) - sw_ensemble_batch(ensemble, 0)->first;
        const int batch = chain / trace->shape.width;
        if (chain < 0 || batch >= trace->shape.batches)
            continue;
        const double *const row =
            draws > 0 ? early_row(trace, batch, point % length) : latest_row(trace, batch);
        cblas_dcopy((int)trace->given, row + chain % trace->shape.width, trace->shape.width,
                    trace->reference + slot, (int)count);
    }
    sw_comm_max(sw_comm_peers(sw_ensemble_run(ensemble)->context), trace->reference,
                count * trace->given);
}

static scale fit_scale(const sw_trace *trace, const double *values, size_t count)
{
    const size_t sorted = count < MOST_SORTED ? count : MOST_SORTED;
    for (size_t i = 0; i < sorted; i++)
        trace->scratch[i] = values[i * count / sorted];
    scale fitted = {.scores = sw_scores_fit(trace->scratch, sorted)};
    const double center = sw_scores_center(&fitted.scores);
    const double unit = unit_of(&fitted.scores);
    double mean = 0.0;
    double square = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double value = (values[i] - center) / unit;
        mean += value / (double)count;
        square += value * value / (double)count;
    }
    fitted.mean = center + mean * unit;
    fitted.inverse_sd = square > mean * mean ? 1.0 / sqrt(square - mean * mean) / unit : 0.0;
    return fitted;
}

static void rebuild(sw_trace *trace, uint64_t points)
{
    const uint64_t draws = points / (uint64_t)trace->shape.chains;
    const uint64_t chains = draws > 0 ? (uint64_t)trace->shape.chains : points;
    const uint64_t usable = draws > 0 ? draws * chains : points;
    const size_t count = usable < trace->slots ? usable : trace->slots;
    gather_reference(trace, draws, chains, count);
    for (size_t q = 0; q < trace->quantities; q++) {
        if (q == trace->given)
            set_distances(trace, count, count, trace->reference);
        trace->scales[q] = fit_scale(trace, trace->reference + q * count, count);
    }
    for (int b = 0; b < trace->shape.batches; b++) {
        memset(series_of(trace, b, false).data, 0,
               (batch_doubles(trace) - trace->row) * sizeof *trace->memory);
        for (uint64_t draw = 0; draw < draws; draw++)
            append(trace, b, draw, early_row(trace, b, draw));
    }
}

uint64_t sw_trace_reference_draws(const sw_trace *trace)
{
    return (uint64_t)trace->depth;
}

static uint64_t reference_points(const sw_trace *trace)
{
    return (uint64_t)trace->depth * (uint64_t)trace->shape.chains;
}

void sw_trace_fix(sw_trace *trace)
{
    rebuild(trace, reference_points(trace));
}

void sw_trace_restart(sw_trace *trace)
{
    memset(trace->memory, 0,
           (size_t)trace->shape.batches * batch_doubles(trace) * sizeof *trace->memory);
}

/* This rank's part of one quantity's two sums. `last` gets that of the unfinished draw's values and
 * their squares. */
static void add_chains(const sw_trace *trace, size_t q, uint64_t points, sw_mixing_sums *sums,
                       sw_sum *last)
{
    const sw_ensemble *const ensemble = trace->ensemble;
    const uint64_t draws = points / (uint64_t)trace->shape.chains;
    const int ahead = q < trace->given ? (int)(points % (uint64_t)trace->shape.chains) : 0;
    SW_EACH_BATCH (batch, ensemble) {
        const int b = batch->index;
        const sw_series values = series_of(trace, b, false);
        const sw_series scores = series_of(trace, b, true);
        for (int lane = 0; lane < batch->count; lane++) {
            const size_t at = q * (size_t)trace->shape.width + (size_t)lane;
            sw_mixing_add(&sums[0], &values, at, draws);
            sw_mixing_add(&sums[1], &scores, at, draws);
            if (batch->first + lane < ahead) {
                const sw_scores *const by = &trace->scales[q].scores;
                const double value =
                    (latest_row(trace, b)[at] - sw_scores_center(by)) / unit_of(by);
                sw_sum_add(&last[0], value);
                sw_sum_add(&last[1], value * value);
            }
        }
    }
}

static sw_summary conclude(const sw_trace *trace, size_t q, uint64_t points,
                           const sw_mixing_sums *sums, const sw_sum *last)
{
    const int chains = trace->shape.chains;
    const uint64_t draws = points / (uint64_t)chains;
    const double count = (double)points;
    const double mean = (sw_sum_value(&sums->values) + sw_sum_value(&last[0])) / count;
    const double square = (sw_sum_value(&sums->squares) + sw_sum_value(&last[1])) / count;
    const double variance = square - mean * mean;
    const double unit = unit_of(&trace->scales[q].scores);
    sw_summary summary = {.mean = sw_scores_center(&trace->scales[q].scores) + unit * mean,
                          .sd = unit *
                                sqrt((variance < 0.0 ? 0.0 : variance) * count / (count - 1.0)),
                          .plain = sw_mixing_conclude(&sums[0], chains, trace->depth, draws),
                          .bulk = sw_mixing_conclude(&sums[1], chains, trace->depth, draws)};
    summary.se = summary.sd == 0.0 ? 0.0 : summary.sd / sqrt(summary.plain.ess);
    return summary;
}

static void summarize_some(const sw_trace *trace, size_t first, size_t count, uint64_t points)
{
    sw_sum last[2 * QUANTITIES_PER_REDUCTION] = {0};
    memset(trace->sums, 0, 2 * count * sizeof *trace->sums);
    for (size_t i = 0; i < count; i++)
        add_chains(trace, first + i, points, &trace->sums[2 * i], &last[2 * i]);
    sw_ensemble_sum(trace->ensemble, (sw_sum *)trace->sums, 2 * count * SW_MIXING_SUMS);
    sw_ensemble_sum(trace->ensemble, last, 2 * count);
    for (size_t i = 0; i < count; i++)
        trace->summaries[first + i] =
            conclude(trace, first + i, points, &trace->sums[2 * i], &last[2 * i]);
}

const sw_summary *sw_trace_summarize(sw_trace *trace, uint64_t points)
{
    if (points > 0 && points < reference_points(trace))
        rebuild(trace, points);
    for (size_t first = 0; first < trace->quantities; first += QUANTITIES_PER_REDUCTION) {
        const size_t left = trace->quantities - first;
        summarize_some(trace, first,
                       left < QUANTITIES_PER_REDUCTION ? left : QUANTITIES_PER_REDUCTION, points);
    }
    return trace->summaries;
}

void sw_trace_archive(sw_trace *trace, uint64_t points, sw_archive *archive)
{
    if (points == 0)
        return;
    if (points < reference_points(trace))
        sw_ensemble_archive_batches(trace->ensemble, archive, "first turns", trace->early,
                                    (size_t)trace->depth * trace->row * sizeof *trace->early);
    sw_archive_shared(archive, "scales", trace->scales, trace->quantities * sizeof *trace->scales);
    sw_ensemble_archive_batches(trace->ensemble, archive, "series", trace->memory,
                                batch_doubles(trace) * sizeof *trace->memory);
}
