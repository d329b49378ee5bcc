#include "cli/progress.h"

#include "cli/process.h"
#include "cli/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* In columns. */
enum { WIDEST_BAR = 30, NARROWEST_BAR = 5, ROOM_FOR_FIGURES = 32 };

/* In seconds. A bar looks smooth, a quick run logs nothing, and a long one still shows life. */
static const double TERMINAL_INTERVAL = 0.1;
static const double FIRST_LOG_INTERVAL = 1.0;
static const double LONGEST_LOG_INTERVAL = 900.0;

void sw_cli_progress_begin(sw_cli_progress *progress)
{
    const char *const kind = getenv("TERM");
    const bool terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const double now = sw_cli_clock();
    *progress = (sw_cli_progress){
        .shown = true,
        .terminal = terminal,
        .started = now,
        .due = now + (terminal ? TERMINAL_INTERVAL : FIRST_LOG_INTERVAL),
    };
}

static void follow_stage(sw_cli_progress *progress, const char *stage, double fraction, double now)
{
    if (strncmp(stage, progress->stage, sizeof progress->stage - 1) != 0 ||
        !(fraction >= progress->last_fraction)) {
        (void)snprintf(progress->stage, sizeof progress->stage, "%s", stage);
        progress->stage_started = now;
        progress->first_fraction = fraction;
    }
    progress->last_fraction = fraction;
}

/* " 40%, 12 s left", or as much of that as is known. */
static const char *figures(sw_cli_arena *arena, const sw_cli_progress *progress, double now)
{
    const double fraction = progress->last_fraction;
    if (isnan(fraction))
        return "";
    const char *const percent = sw_cli_format(arena, " %3.0f%%", floor(100.0 * fraction));
    const double gained = fraction - progress->first_fraction;
    if (gained <= 0.0)
        return percent;
    const double left = (now - progress->stage_started) * (1.0 - fraction) / gained;
    return sw_cli_format(arena, "%s, %s left", percent, sw_cli_duration(arena, ceil(left)));
}

static int terminal_columns(void)
{
    struct winsize window;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
}

/* The line is cut to the terminal's width: one that wrapped could not be drawn over. */
static void draw_bar(sw_cli_arena *arena, sw_cli_progress *progress, double now)
{
    const int columns = terminal_columns() - 1;
    const char *line = sw_cli_format(arena, "%-12s", progress->stage);
    const int width = (int)fmin(WIDEST_BAR, columns - (int)strlen(line) - ROOM_FOR_FIGURES);
    if (isnan(progress->last_fraction)) {
        line = sw_cli_format(arena, "%s %s so far", line,
                             sw_cli_duration(arena, ceil(now - progress->started)));
    } else if (width >= NARROWEST_BAR) {
        char bar[WIDEST_BAR + 1] = "";
        memset(bar, '.', (size_t)width);
        memset(bar, '#', (size_t)(progress->last_fraction * width));
        line = sw_cli_format(arena, "%s [%s]", line, bar);
    }
    fprintf(stderr, "\r%.*s\033[K", columns,
            sw_cli_format(arena, "%s%s", line, figures(arena, progress, now)));
    progress->drawn = true;
}

void sw_cli_progress_show(sw_cli_progress *progress, const char *stage, double fraction)
{
    if (!progress->shown)
        return;
    const double now = sw_cli_clock();
    follow_stage(progress, stage, isnan(fraction) ? fraction : fmin(fmax(fraction, 0.0), 1.0), now);
    if (now < progress->due)
        return;

    sw_cli_arena arena = {0};
    const double elapsed = now - progress->started;
    if (progress->terminal)
        draw_bar(&arena, progress, now);
    else
        fprintf(stderr, "[%s] %s%s\n", sw_cli_duration(&arena, round(elapsed)), stage,
                figures(&arena, progress, now));
    /* In a log the gaps double, so that a run of any length leaves few lines. */
    progress->due =
        now + (progress->terminal ? TERMINAL_INTERVAL : fmin(elapsed, LONGEST_LOG_INTERVAL));
    sw_cli_arena_clear(&arena);
}

void sw_cli_progress_clear(sw_cli_progress *progress)
{
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
