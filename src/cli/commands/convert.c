/* The command `convert`: reads an LMI, and writes it in another format. */
#include "cli/command.h"
#include "cli/load.h"
#include "cli/report.h"

static sw_status run(sw_cli *cli)
{
    SW_CLI_TRY(sw_cli_check_output(cli, cli->operands[1]));
    SW_CLI_TRY(sw_cli_load_lmi(cli));
    if (cli->settings.drop_objective)
        SW_CLI_TRY(sw_lmi_set_objective(cli->context, cli->lmi, NULL));
    return sw_lmi_write(cli->context, cli->lmi, cli->operands[1], cli->settings.output_format);
}

static void report(sw_cli *cli, FILE *stream)
{
    sw_cli_print_title(cli, stream, "Wrote", cli->operands[1]);
}

const sw_cli_command sw_cli_convert_command = {
    .name = "convert",
    .bit = SW_CLI_CONVERT,
    .operands = "IN OUT",
    .summary = "Write a body in another format",
    .description = "Writes the LMI in IN to OUT, in the format that OUT's extension names. It "
                   "refuses a format that would lose something.",
    .examples = "spectrawalk convert body.dat-s body.npy\n"
                "spectrawalk convert body.dat-s boxed.dat-s --box 0.5",
    .run = run,
    .report = report,
};
