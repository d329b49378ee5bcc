/* The command `oracle`: puts one point or curve to sw_oracle_query(), on the LMI as given. */
#include "cli/command.h"
#include "cli/load.h"
#include "cli/options/assign.h"
#include "cli/report.h"

#include <math.h>
#include <string.h>

/* Without --direction, the curve has no term in t. */
static sw_status read_curve(sw_cli *cli, int n)
{
    sw_oracle_options *const options = &cli->settings.oracle;
    const size_t length = (size_t)n;
    double *const terms =
        sw_cli_alloc(&cli->arena, (1 + cli->assignment_count) * length, sizeof *terms);
    const double *term;
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "direction"), n, &term));
    if (term)
        memcpy(terms, term, length * sizeof *terms);
    options->degree = term || sw_cli_given(cli, "curve") ? 1 : 0;
    for (size_t i = 0; i < cli->assignment_count; i++)
        if (sw_cli_is(&cli->assignments[i], "curve")) {
            SW_CLI_TRY(sw_cli_vector(cli, &cli->assignments[i], n, &term));
            memcpy(terms + (size_t)options->degree++ * length, term, length * sizeof *terms);
        }
    options->curve = options->degree > 0 ? terms : NULL;
    return SW_OK;
}

static sw_status run(sw_cli *cli)
{
    static const char *const locations[] = {
        [SW_LOCATION_INTERIOR] = "interior",
        [SW_LOCATION_BOUNDARY] = "boundary",
        [SW_LOCATION_OUTSIDE] = "outside",
    };
    SW_CLI_TRY(sw_cli_load_lmi(cli));
    const int n = sw_lmi_dimension(cli->lmi);
    sw_oracle_options *const options = &cli->settings.oracle;
    options->kernel = cli->settings.run.kernel;
    options->simd = cli->settings.run.simd;
    SW_CLI_TRY(sw_cli_vector(cli, sw_cli_given(cli, "point"), n, &options->point));
    SW_CLI_TRY(read_curve(cli, n));
    sw_oracle_result *answer;
    SW_CLI_TRY(sw_oracle_query(cli->context, cli->lmi, options, &answer));

    json_object *const result = cli->result;
    sw_cli_put_text(result, "location", locations[answer->location]);
    sw_cli_put_real(result, "min_eigenvalue", answer->min_eigenvalue);
    sw_cli_put_real(result, "t_minus", answer->t_minus);
    sw_cli_put_real(result, "t_plus", answer->t_plus);
    sw_cli_put_vector(result, "hit", answer->hit, n);
    sw_cli_put_vector(result, "normal", answer->normal, n);
    sw_cli_put_vector(result, "reflected", answer->reflected, n);
    sw_cli_put_text(result, "kernel", sw_cli_choice_name(sw_cli_kernels, (int)answer->kernel));
    sw_oracle_result_destroy(answer);
    return SW_OK;
}

static const char *time_text(sw_cli *cli, const char *key)
{
    const double time = sw_cli_get_real(cli->result, key);
    return isnan(time) ? "never" : sw_cli_format(&cli->arena, "%.9g", time);
}

static void report(sw_cli *cli, FILE *stream)
{
    const json_object *const result = cli->result;
    const char *const location = sw_cli_get_text(result, "location");
    sw_cli_print_title(cli, stream, "Oracle of", cli->operands[0]);
    sw_cli_grid grid = sw_cli_grid_begin(cli, "ll");
    sw_cli_field(&grid, "location", "%s", location);
    if (!sw_cli_get(result, "hidden"))
        sw_cli_field(&grid, "least eigenvalue", "%.9g", sw_cli_get_real(result, "min_eigenvalue"));
    if (cli->settings.oracle.degree > 0 && strcmp(location, "outside") != 0) {
        sw_cli_field(&grid, "t-", "%s", time_text(cli, "t_minus"));
        sw_cli_field(&grid, "t+", "%s", time_text(cli, "t_plus"));
    }
    static const char *const vectors[][2] = {
        {"hit", "point at t+"}, {"normal", "inward normal"}, {"reflected", "reflected"}};
    for (size_t i = 0; i < SW_CLI_LENGTH(vectors); i++)
        if (sw_cli_get(result, vectors[i][0]))
            sw_cli_field(&grid, vectors[i][1], "%s",
                         sw_cli_point_text(cli, sw_cli_get(result, vectors[i][0])));
    sw_cli_grid_print(&grid, stream);
}

const sw_cli_command sw_cli_oracle_command = {
    .name = "oracle",
    .bit = SW_CLI_ORACLE,
    .operands = "FILE",
    .summary = "Test a point, and find where a curve meets the boundary",
    .description = "Says whether the point p is in the body in FILE. For the curve "
                   "p + t v + t^2 c2 + t^3 c3 + ..., it gives the times before and after 0 at "
                   "which it leaves, and at the later one the normal and the reflected velocity.",
    .examples = "spectrawalk oracle plane.dat-s --point -1,1 --direction 1.3,0.8\n"
                "spectrawalk oracle plane.dat-s --point -1,1 --direction 1,0 --curve 0,-1",
    .run = run,
    .report = report,
};
