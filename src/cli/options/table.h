/* Every option, once. Parsing, --help, the man page and shell completion all read this table. */
#ifndef SW_CLI_OPTIONS_TABLE_H
#define SW_CLI_OPTIONS_TABLE_H

#include <spectrawalk.h>

#include "cli/options/choices.h"

/* A bit for each command, and the sets of them that share options. */
enum {
    SW_CLI_VOLUME = 1 << 0,
    SW_CLI_SAMPLE = 1 << 1,
    SW_CLI_EXPECT = 1 << 2,
    SW_CLI_OPTIMIZE = 1 << 3,
    SW_CLI_ORACLE = 1 << 4,
    SW_CLI_INFO = 1 << 5,
    SW_CLI_GENERATE = 1 << 6,
    SW_CLI_CONVERT = 1 << 7,
    SW_CLI_SWEEP = 1 << 8,
    SW_CLI_PLOT = 1 << 9,
    SW_CLI_FRACTION_COMMAND = 1 << 10,
    SW_CLI_INTEGRATE = 1 << 11,
    SW_CLI_EVERY = (1 << 12) - 1,
    SW_CLI_TASKS = SW_CLI_VOLUME | SW_CLI_FRACTION_COMMAND | SW_CLI_SAMPLE | SW_CLI_EXPECT |
                   SW_CLI_INTEGRATE | SW_CLI_OPTIMIZE,
    SW_CLI_QUERIES = SW_CLI_ORACLE | SW_CLI_INFO, /* They compute without chains. */
    SW_CLI_COMPUTING = SW_CLI_TASKS | SW_CLI_QUERIES
};

/* Where the values go: straight into the library's structs if they have a place there. */
typedef struct sw_cli_settings {
    sw_body_options body;
    sw_run_options run;
    sw_volume_options volume;
    sw_fraction_options fraction;
    sw_sampler_options sampler;
    sw_sample_options sample;
    sw_expect_options expect;
    sw_integrate_options integrate;
    sw_optimize_options optimize;
    sw_oracle_options oracle;

    bool json;
    bool quiet;
    const char *config;
    const char *output;
    double time_limit;
    int group_size;
    int threads; /* 0 unless the user has said. */
    bool thread_safe;
    sw_format format;
    const char *project;
    double box;
    unsigned densities; /* A set of SW_FACTOR(). */
    const char *potential;
    const char *likelihood;

    sw_format output_format;
    bool drop_objective;
    int dimension;
    int size;
    bool hermitian;

    const char *part;

    const char *samples;
    const char *title;
    bool no_title;
} sw_cli_settings;

void sw_cli_settings_init(sw_cli_settings *settings);

typedef enum sw_cli_kind {
    SW_CLI_FLAG,     /* bool; takes no value on the command line. */
    SW_CLI_SWITCH,   /* bool */
    SW_CLI_INT,      /* int */
    SW_CLI_WHOLE,    /* uint64_t */
    SW_CLI_REAL,     /* double */
    SW_CLI_DURATION, /* double */
    SW_CLI_CHOICE,   /* An enumeration. */
    SW_CLI_TEXT,     /* const char * */
    SW_CLI_INPUT,    /* const char *: a file to read. */
    SW_CLI_OUTPUT,   /* const char *: a file to write. */
    SW_CLI_VECTOR    /* Has no field: ask sw_cli_vector(). */
} sw_cli_kind;

typedef enum sw_cli_range {
    SW_CLI_ANY,
    SW_CLI_NONNEGATIVE,
    SW_CLI_POSITIVE,
    SW_CLI_FRACTION /* Strictly between 0 and 1. */
} sw_cli_range;

typedef struct sw_cli_option {
    const char *name;
    const char *placeholder; /* For the value, in help. A choice lists its names instead. */
    unsigned commands;
    sw_cli_kind kind;
    size_t field; /* Its offset in sw_cli_settings. */
    const char *help;
    sw_cli_range range;
    const sw_cli_choice *choices;
    bool several;      /* A choice that takes a list. Its field has a bit for each value. */
    bool repeats;      /* Has no field: go through the assignments. */
    const char *rival; /* An option that cannot be given with this one. */
    unsigned ignored;  /* Commands that accept it and have no use for it. */
} sw_cli_option;

typedef struct sw_cli_group {
    const char *title;
    const sw_cli_option *options; /* End with a NULL name. */
    bool shared;                  /* The man page describes it once for all its commands. */
} sw_cli_group;

/* Ends with a NULL title. */
extern const sw_cli_group sw_cli_groups[];

/* The option of that name that one of `commands` accepts, or NULL. */
const sw_cli_option *sw_cli_find_option(unsigned commands, const char *name);

/* An sw_naming_fn: the option that stands for an argument of the library. */
bool sw_cli_name_option(const char *argument, char name[SW_NAME_BYTES]);

sw_cli_words sw_cli_option_names(sw_cli_arena *arena, unsigned commands);

#endif
