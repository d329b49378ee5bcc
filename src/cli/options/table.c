#include "cli/options/table.h"

#include <string.h>

#define FIELD(member) offsetof(sw_cli_settings, member)

enum {
    READERS = SW_CLI_COMPUTING | SW_CLI_CONVERT | SW_CLI_SWEEP | SW_CLI_PLOT,
    WRITERS = SW_CLI_GENERATE | SW_CLI_CONVERT,
    SAMPLERS = SW_CLI_SAMPLE | SW_CLI_EXPECT | SW_CLI_PLOT,
    WEIGHERS = SAMPLERS | SW_CLI_INTEGRATE, /* They take a density. */
    RUNNERS = SW_CLI_TASKS | SW_CLI_SWEEP
};

/* clang-format off */
static const sw_cli_option OWN[] = {
    {"error", "E", SW_CLI_VOLUME, SW_CLI_REAL, FIELD(volume.error),
     .help = "Relative half-width of the interval", .range = SW_CLI_POSITIVE},
    {"confidence", "P", SW_CLI_VOLUME, SW_CLI_REAL, FIELD(volume.confidence),
     .help = "How often the interval is to hold the volume", .range = SW_CLI_FRACTION},
    {"walk", NULL, SW_CLI_VOLUME, SW_CLI_CHOICE, FIELD(volume.walk),
     .help = "The billiard walk (the default), hit-and-run, or hit-and-run along coordinates",
     .choices = sw_cli_volume_walks},
    {"estimator", NULL, SW_CLI_VOLUME, SW_CLI_CHOICE, FIELD(volume.estimator),
     .help = "Integrate the pressure on the balls, or count their ratios as the paper does. auto "
             "takes the faster", .choices = sw_cli_estimators},
    {"ratio-range", "LOW,HIGH", SW_CLI_VOLUME, SW_CLI_VECTOR,
     .help = "Take the ratios estimator, and aim each phase's ratio here (default 0.1,0.2)"},
    {"relative", NULL, SW_CLI_VOLUME, SW_CLI_FLAG, FIELD(volume.relative),
     .help = "Measure a flat body within its affine hull"},

    {"inside", "FILE", SW_CLI_FRACTION_COMMAND, SW_CLI_INPUT, .repeats = true,
     .help = "The second LMI, which may be unbounded. If this is repeated, a point must be inside all"},
    {"error", "E", SW_CLI_FRACTION_COMMAND, SW_CLI_REAL, FIELD(fraction.error),
     .help = "Relative half-width of the interval", .range = SW_CLI_POSITIVE},
    {"confidence", "P", SW_CLI_FRACTION_COMMAND, SW_CLI_REAL, FIELD(fraction.confidence),
     .help = "How often the interval is to hold the fraction", .range = SW_CLI_FRACTION},
    {"method", NULL, SW_CLI_FRACTION_COMMAND, SW_CLI_CHOICE, FIELD(fraction.method),
     .help = "Count points, integrate the pressure on the second body's walls, or divide two "
             "volumes. auto takes the one that suits", .choices = sw_cli_fraction_methods},

    {"count", "N", SW_CLI_SAMPLE, SW_CLI_WHOLE, FIELD(sample.count), .rival = "ess",
     .help = "Points, over all chains (default 1000)", .range = SW_CLI_POSITIVE},
    {"ess", "N", SW_CLI_SAMPLE, SW_CLI_REAL, FIELD(sample.ess), .rival = "count",
     .help = "Go on until the effective sample size is N", .range = SW_CLI_POSITIVE},
    {"output", "FILE", SW_CLI_SAMPLE, SW_CLI_OUTPUT, FIELD(output),
     .help = "A .csv or .npy file. Without it CSV goes to standard output, or with --json nowhere"},
    {"matrices", "FILE", SW_CLI_SAMPLE, SW_CLI_OUTPUT, FIELD(sample.matrices),
     .help = "A .npy file for the matrix F(x) at each point"},

    {"f", "EXPR", SW_CLI_EXPECT, SW_CLI_TEXT, .repeats = true,
     .help = "A function of x1 to xn, and of the matrix: F(i,j), Fim(i,j), trace, logdet, eigmin, "
             "eigmax, purity, entropy. A comparison is 1 or 0. This and the next two may be repeated"},
    {"inside", "FILE", SW_CLI_EXPECT, SW_CLI_INPUT, .repeats = true,
     .help = "The indicator of a second LMI"},
    {"plugin", "LIB.so:SYMBOL", SW_CLI_EXPECT, SW_CLI_TEXT, .repeats = true,
     .help = "A function in a shared library"},
    {"count", "N", SW_CLI_EXPECT, SW_CLI_WHOLE, FIELD(expect.count), .rival = "abs-error",
     .help = "Points, over all chains (default 10000)", .range = SW_CLI_POSITIVE},
    {"abs-error", "E", SW_CLI_EXPECT, SW_CLI_REAL, FIELD(expect.abs_error), .rival = "count",
     .help = "Go on until every interval's half-width is E", .range = SW_CLI_POSITIVE},
    {"confidence", "P", SW_CLI_EXPECT, SW_CLI_REAL, FIELD(expect.confidence),
     .help = "How often a Monte Carlo interval is to hold its mean", .range = SW_CLI_FRACTION},
    {"quantiles", "P1,...", SW_CLI_EXPECT, SW_CLI_VECTOR,
     .help = "Each function's quantiles at these probabilities, such as 0.025,0.975"},

    {"error", "E", SW_CLI_INTEGRATE, SW_CLI_REAL, FIELD(integrate.error),
     .help = "Relative half-width of the interval", .range = SW_CLI_POSITIVE},
    {"confidence", "P", SW_CLI_INTEGRATE, SW_CLI_REAL, FIELD(integrate.confidence),
     .help = "How often the interval is to hold the integral", .range = SW_CLI_FRACTION},
    {"relative", NULL, SW_CLI_INTEGRATE, SW_CLI_FLAG, FIELD(integrate.relative),
     .help = "Integrate over a flat body within its affine hull"},

    {"error", "E", SW_CLI_OPTIMIZE, SW_CLI_REAL, FIELD(optimize.error),
     .help = "Relative gap between the objective and its bound", .range = SW_CLI_POSITIVE},
    {"abs-error", "E", SW_CLI_OPTIMIZE, SW_CLI_REAL, FIELD(optimize.abs_error),
     .help = "A gap that is small enough in any case", .range = SW_CLI_POSITIVE},
    {"objective", "C1,...", SW_CLI_OPTIMIZE, SW_CLI_VECTOR, .help = "c (default the file's)"},
    {"maximize", NULL, SW_CLI_OPTIMIZE, SW_CLI_FLAG, FIELD(optimize.maximize), .rival = "minimize",
     .help = "Maximise, whatever the file says"},
    {"minimize", NULL, SW_CLI_OPTIMIZE, SW_CLI_FLAG, FIELD(optimize.minimize), .rival = "maximize",
     .help = "Minimise, whatever the file says"},
    {"walk", NULL, SW_CLI_OPTIMIZE, SW_CLI_CHOICE, FIELD(optimize.walk),
     .help = "Hamiltonian Monte Carlo (the default), or hit-and-run", .choices = sw_cli_optimize_walks},
    {"walk-length", "K", SW_CLI_OPTIMIZE, SW_CLI_INT, FIELD(optimize.walk_length),
     .help = "Steps of each chain at each temperature; tuned if absent", .range = SW_CLI_POSITIVE},
    {"target", "V", SW_CLI_OPTIMIZE, SW_CLI_REAL, FIELD(optimize.target),
     .help = "Stop within --error of this known optimum"},
    {"max-iterations", "K", SW_CLI_OPTIMIZE, SW_CLI_INT, FIELD(optimize.max_iterations),
     .help = "Stop after K temperatures", .range = SW_CLI_POSITIVE},

    {"point", "P1,...", SW_CLI_ORACLE, SW_CLI_VECTOR, .help = "p (default the origin)"},
    {"direction", "V1,...", SW_CLI_ORACLE, SW_CLI_VECTOR, .help = "v"},
    {"curve", "C1,...", SW_CLI_ORACLE, SW_CLI_VECTOR, .repeats = true,
     .help = "c2; given again, c3, and so on"},
    {"tolerance", "E", SW_CLI_ORACLE, SW_CLI_REAL, FIELD(oracle.tolerance),
     .help = "A point is on the boundary if changing the LMI's terms by this share can make it "
             "singular", .range = SW_CLI_FRACTION},

    {"dim", "N", SW_CLI_GENERATE, SW_CLI_INT, FIELD(dimension),
     .help = "Variables, for random, cube, simplex and ball", .range = SW_CLI_POSITIVE},
    {"size", "M", SW_CLI_GENERATE, SW_CLI_INT, FIELD(size),
     .help = "Rows of the matrix, for elliptope, states and random (where it is even, and N if "
             "absent)", .range = SW_CLI_POSITIVE},
    {"parts", "P,Q", SW_CLI_GENERATE, SW_CLI_VECTOR,
     .help = "The sizes of the two systems of partial-transpose, or of the input and output of "
             "channels"},
    {"complex", NULL, SW_CLI_GENERATE, SW_CLI_FLAG, FIELD(hermitian),
     .help = "Hermitian matrices in place of real ones, for states and partial-transpose"},
    {"seed", "S", SW_CLI_GENERATE, SW_CLI_WHOLE, FIELD(run.seed),
     .help = "For random. Without it one is drawn and reported"},
    {"output", "FILE", SW_CLI_GENERATE, SW_CLI_OUTPUT, FIELD(output),
     .help = "Without it the body goes to standard output, as SDPA"},
    {"output-format", NULL, WRITERS, SW_CLI_CHOICE, FIELD(output_format),
     .help = "The format to write. auto goes by the extension: .dat-s, .dat, .dat-c, .ine or .npy",
     .choices = sw_cli_formats},
    {"drop-objective", NULL, SW_CLI_CONVERT, SW_CLI_FLAG, FIELD(drop_objective),
     .help = "Write the body alone, for a format that cannot hold its objective"},

    {"output", "FILE", SW_CLI_SWEEP, SW_CLI_OUTPUT, FIELD(output),
     .help = "The results, a row for each run (default results.csv)"},
    {"part", "K/N", SW_CLI_SWEEP, SW_CLI_TEXT, FIELD(part),
     .help = "Do only every Nth run, from the Kth. In a SLURM job array, the default is the task's "
             "place in it"},

    {"output", "FILE", SW_CLI_PLOT, SW_CLI_OUTPUT, FIELD(output),
     .help = "A .png, .svg or .pdf file, or .gp for the gnuplot script with its data"},
    {"title", "TEXT", SW_CLI_PLOT, SW_CLI_TEXT, FIELD(title), .rival = "no-title",
     .help = "In place of the input's name"},
    {"no-title", NULL, SW_CLI_PLOT, SW_CLI_FLAG, FIELD(no_title), .rival = "title",
     .help = "Leave the title out, for a figure that has a caption"},
    {"variables", "I,J,...", SW_CLI_PLOT, SW_CLI_VECTOR,
     .help = "Two of a body (default 1,2), or up to six of a sample (default 1,2,3)"},
    {"point", "P1,...", SW_CLI_PLOT, SW_CLI_VECTOR,
     .help = "Where a slice holds the other variables (default the body's centre)"},
    {"count", "N", SW_CLI_PLOT, SW_CLI_WHOLE, FIELD(sample.count), .rival = "samples",
     .help = "Points to draw in a body (default 1000)", .range = SW_CLI_NONNEGATIVE},
    {"samples", "FILE", SW_CLI_PLOT, SW_CLI_INPUT, FIELD(samples), .rival = "count",
     .help = "Draw the points of this file on the body instead"},
    {"chains", "C", SW_CLI_PLOT, SW_CLI_INT, FIELD(run.chains),
     .help = "The chains behind a .npy sample, which does not record them",
     .range = SW_CLI_POSITIVE},
    {0},
};

static const sw_cli_option DENSITY[] = {
    {"density", NULL, WEIGHERS, SW_CLI_CHOICE, FIELD(densities), .several = true,
     .help = "1, exp(-c.x/T), exp(-|x-m|^2/(2s^2)), det F(x)^k or exp(-U(x)). A list, such as "
             "determinant,boltzmann, is their product", .choices = sw_cli_densities},
    {"likelihood", "FILE", WEIGHERS, SW_CLI_INPUT, FIELD(likelihood),
     .help = "CSV with rows count,b,a1,...,an. Multiplies the density by each (b + a.x)^count"},
    {"temperature", "T", WEIGHERS, SW_CLI_REAL, FIELD(sampler.temperature),
     .help = "For boltzmann", .range = SW_CLI_POSITIVE},
    {"objective", "C1,...", WEIGHERS, SW_CLI_VECTOR, .help = "For boltzmann (default the file's)"},
    {"mean", "M1,...", WEIGHERS, SW_CLI_VECTOR, .help = "For gaussian (default the origin)"},
    {"sigma", "S", WEIGHERS, SW_CLI_REAL, FIELD(sampler.sigma),
     .help = "For gaussian", .range = SW_CLI_POSITIVE},
    {"power", "K", WEIGHERS, SW_CLI_REAL, FIELD(sampler.power),
     .help = "For determinant", .range = SW_CLI_NONNEGATIVE},
    {"determinant-of", NULL, WEIGHERS, SW_CLI_CHOICE, FIELD(sampler.determinant_of),
     .help = "For determinant: F is FILE's own matrix, or also has the blocks of --intersect and "
             "--box (the default)", .choices = sw_cli_determinants},
    {"potential", "EXPR", WEIGHERS, SW_CLI_TEXT, FIELD(potential), .rival = "potential-plugin",
     .help = "For potential: a convex U, in x1 to xn"},
    {"potential-plugin", "LIB.so:SYMBOL", WEIGHERS, SW_CLI_TEXT, FIELD(potential),
     .help = "Or U and its gradient from a shared library", .rival = "potential"},
    {"thread-safe", NULL, WEIGHERS, SW_CLI_FLAG, FIELD(thread_safe),
     .help = "Several threads may be in the plug-ins at once. Without it they take turns"},
    {"boundary", NULL, SAMPLERS, SW_CLI_FLAG, FIELD(sampler.boundary),
     .help = "Points on the boundary, uniform by surface area"},
    {0},
};

static const sw_cli_option WALK[] = {
    {"walk", NULL, WEIGHERS, SW_CLI_CHOICE, FIELD(sampler.walk), .choices = sw_cli_walks,
     .help = "The default is billiard for the uniform density, and for the others the fastest "
             "exact form of hmc"},
    {"walk-length", "K", SAMPLERS, SW_CLI_WHOLE, FIELD(sampler.walk_length),
     .help = "Steps from one point to the next", .range = SW_CLI_POSITIVE},
    {"burn-in", "K", SAMPLERS, SW_CLI_WHOLE, FIELD(sampler.burn_in), .range = SW_CLI_NONNEGATIVE,
     .help = "Steps that each chain drops, while the walk is tuned; until settled if absent"},
    {"start", "X1,...", SAMPLERS, SW_CLI_VECTOR, .help = "Where the chains begin; found if absent"},
    {"step-length", "L", SAMPLERS, SW_CLI_REAL, FIELD(sampler.step_length),
     .help = "The paper's tau, or the ball walk's radius; tuned if absent",
     .range = SW_CLI_POSITIVE},
    {"max-reflections", "K", SAMPLERS, SW_CLI_WHOLE, FIELD(sampler.max_reflections),
     .help = "The paper's rho; tuned if absent", .range = SW_CLI_POSITIVE},
    {"integrator", NULL, SAMPLERS, SW_CLI_CHOICE, FIELD(sampler.integrator),
     .help = "For hmc. auto is exact parabolas for boltzmann, and otherwise leapfrog",
     .choices = sw_cli_integrators},
    {"degree", "D", SAMPLERS, SW_CLI_INT, FIELD(sampler.degree),
     .help = "Of the arcs of collocation", .range = SW_CLI_POSITIVE},
    {0},
};

static const sw_cli_option BODY[] = {
    {"project", "I-J,K,...", READERS, SW_CLI_TEXT, FIELD(project),
     .help = "The body is the projection onto these variables, which in this order are the x of "
             "every option and output"},
    {"intersect", "FILE", READERS, SW_CLI_INPUT, .repeats = true,
     .help = "Add a second LMI in the same variables, and with --project any hidden ones of its "
             "own; may be repeated"},
    {"box", "R", READERS, SW_CLI_REAL, FIELD(box),
     .help = "Intersect with |x_i| <= R, for unbounded bodies", .range = SW_CLI_POSITIVE},
    {"format", NULL, READERS, SW_CLI_CHOICE, FIELD(format),
     .help = "The input's format. auto goes by the content", .choices = sw_cli_formats},
    {0},
};

static const sw_cli_option CHAINS[] = {
    {"seed", "S", RUNNERS | SW_CLI_PLOT, SW_CLI_WHOLE, FIELD(run.seed), .ignored = SW_CLI_QUERIES,
     .help = "64 bits. Without it one is drawn and reported; a sweep takes its file's"},
    {"chains", "C", RUNNERS, SW_CLI_INT, FIELD(run.chains), .ignored = SW_CLI_QUERIES,
     .help = "In all. With the seed it fixes every bit of the result, on any number of threads or "
             "ranks. Without it the count grows with the ranks or --threads", .range = SW_CLI_POSITIVE},
    {"threads", "N", RUNNERS | SW_CLI_PLOT, SW_CLI_INT, FIELD(threads), .range = SW_CLI_POSITIVE,
     .ignored = SW_CLI_QUERIES | WRITERS,
     .help = "Threads, which raise the default --chains as ranks do. Without it, the cores that the "
             "process may use work on the same chains as one core would"},
    {"rounding", NULL, RUNNERS, SW_CLI_SWITCH, FIELD(body.rounding), .ignored = SW_CLI_QUERIES,
     .help = "Walk in coordinates that make the body round"},
    {"kernel", NULL, RUNNERS | SW_CLI_QUERIES, SW_CLI_CHOICE, FIELD(run.kernel),
     .help = "The boundary oracle. lapack is the plain dense reference", .choices = sw_cli_kernels},
    {"group-size", "G", SW_CLI_COMPUTING, SW_CLI_INT, FIELD(group_size),
     .help = "Ranks that share one distributed LMI under scalapack", .range = SW_CLI_POSITIVE},
    {"simd", NULL, RUNNERS | SW_CLI_ORACLE, SW_CLI_CHOICE, FIELD(run.simd), .ignored = SW_CLI_INFO,
     .help = "The instruction set of the lanes kernel", .choices = sw_cli_simds},
    {"precision", NULL, RUNNERS, SW_CLI_CHOICE, FIELD(run.precision), .ignored = SW_CLI_QUERIES,
     .help = "The arithmetic of the lanes kernel. auto is single where its rounding is far below "
             "the error asked for", .choices = sw_cli_precisions},
    {0},
};

static const sw_cli_option STOPPING[] = {
    {"time-limit", "T", RUNNERS, SW_CLI_DURATION, FIELD(time_limit), .ignored = SW_CLI_QUERIES,
     .help = "Stop with exit code 75 after T, which is seconds or [D-]HH:MM:SS. So do SIGUSR1, "
             "SIGTERM and SIGINT", .range = SW_CLI_POSITIVE},
    {"checkpoint", "PATH", RUNNERS, SW_CLI_OUTPUT, FIELD(run.checkpoint), .ignored = SW_CLI_QUERIES,
     .help = "Save the run there now and then, on a stop and at the end. For a sweep, a folder "
             "for its runs in progress"},
    {"checkpoint-every", "T", RUNNERS, SW_CLI_DURATION, FIELD(run.checkpoint_every),
     .help = "The time between checkpoints", .range = SW_CLI_NONNEGATIVE, .ignored = SW_CLI_QUERIES},
    {"resume", NULL, SW_CLI_TASKS, SW_CLI_FLAG, FIELD(run.resume),
     .help = "Go on from the checkpoint, or start afresh if there is none yet",
     .ignored = SW_CLI_QUERIES | SW_CLI_SWEEP},
    {0},
};

static const sw_cli_option GENERAL[] = {
    {"json", NULL, SW_CLI_EVERY, SW_CLI_FLAG, FIELD(json),
     .help = "Print one JSON object, and nothing else, on standard output"},
    {"quiet", NULL, SW_CLI_EVERY, SW_CLI_FLAG, FIELD(quiet), .help = "Show no progress"},
    {"config", "FILE", SW_CLI_EVERY, SW_CLI_INPUT, FIELD(config),
     .help = "Read options as \"key = value\" lines. The command line wins"},
    {0},
};
/* clang-format on */

const sw_cli_group sw_cli_groups[] = {
    {"Options", OWN, false},
    {"The density", DENSITY, true},
    {"The walk", WALK, true},
    {"The body", BODY, true},
    {"Chains and kernels", CHAINS, true},
    {"Stopping and resuming", STOPPING, true},
    {"General", GENERAL, true},
    {NULL, NULL, false},
};

void sw_cli_settings_init(sw_cli_settings *settings)
{
    *settings = (sw_cli_settings){0};
    sw_body_options_init(&settings->body, sizeof settings->body);
    sw_run_options_init(&settings->run, sizeof settings->run);
    sw_volume_options_init(&settings->volume, sizeof settings->volume);
    sw_fraction_options_init(&settings->fraction, sizeof settings->fraction);
    sw_sampler_options_init(&settings->sampler, sizeof settings->sampler);
    sw_sample_options_init(&settings->sample, sizeof settings->sample);
    sw_expect_options_init(&settings->expect, sizeof settings->expect);
    sw_integrate_options_init(&settings->integrate, sizeof settings->integrate);
    sw_optimize_options_init(&settings->optimize, sizeof settings->optimize);
    sw_oracle_options_init(&settings->oracle, sizeof settings->oracle);
}

const sw_cli_option *sw_cli_find_option(unsigned commands, const char *name)
{
    for (const sw_cli_group *group = sw_cli_groups; group->title; group++)
        for (const sw_cli_option *option = group->options; option->name; option++)
            if (((option->commands | option->ignored) & commands) &&
                strcmp(option->name, name) == 0)
                return option;
    return NULL;
}

bool sw_cli_name_option(const char *argument, char name[SW_NAME_BYTES])
{
    static const char *const calls[][2] = {{"sw_lmi_box", "box"},
                                           {"sw_lmi_set_objective", "drop-objective"}};
    for (size_t i = 0; i < SW_CLI_LENGTH(calls); i++)
        if (strcmp(argument, calls[i][0]) == 0)
            argument = calls[i][1];
    (void)snprintf(name, SW_NAME_BYTES, "--%s", argument);
    for (char *at = strchr(name, '_'); at; at = strchr(at, '_'))
        *at = '-';
    return sw_cli_find_option(SW_CLI_EVERY, name + 2) != NULL;
}

sw_cli_words sw_cli_option_names(sw_cli_arena *arena, unsigned commands)
{
    sw_cli_words names = {0};
    for (const sw_cli_group *group = sw_cli_groups; group->title; group++)
        for (const sw_cli_option *option = group->options; option->name; option++)
            if (option->commands & commands)
                sw_cli_words_add(arena, &names, option->name);
    return names;
}
