#include "core/context.h"

#include "core/c_locale.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *sw_version(void)
{
    return SW_VERSION;
}

const char *sw_status_text(sw_status status)
{
    static const char *const texts[] = {
        [SW_OK] = "success",
        [SW_ERR_SYSTEM] = "system failure",
        [SW_ERR_USAGE] = "bad argument",
        [SW_ERR_EMPTY] = "the body is empty",
        [SW_ERR_UNBOUNDED] = "unbounded",
        [SW_ERR_FLAT] = "the body has no interior",
        [SW_ERR_NUMERIC] = "numerical failure",
        [SW_ERR_INPUT] = "unreadable input",
        [SW_ERR_MEMORY] = "out of memory",
        [SW_UNCONVERGED] = "not converged",
        [SW_STOPPED] = "stopped",
    };
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}

/* Puts the caller's name for the `length` characters at `name` into `out`, if it has one. */
static bool rename_argument(const sw_context *context, const char *name, size_t length,
                            char out[SW_NAME_BYTES])
{
    char own[SW_NAME_BYTES];
    (void)snprintf(own, sizeof own, "%.*s", (int)length, name);
    return context->inherited.naming && context->inherited.naming(own, out) && !strchr(out, '%');
}

const char *sw_spell_names(const sw_context *context, const char *phrase,
                           char out[SW_MESSAGE_BYTES])
{
    size_t used = 0;
    while (*phrase != '\0' && used + SW_NAME_BYTES < SW_MESSAGE_BYTES) {
        const size_t length =
            *phrase == '`' ? strspn(phrase + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
        if (length > 0 && phrase[1 + length] == '`' &&
            rename_argument(context, phrase + 1, length, out + used)) {
            used += strlen(out + used);
            phrase += length + 2;
        } else {
            out[used++] = *phrase++;
        }
    }
    out[used] = '\0';
    return out;
}

__attribute__((format(printf, 3, 0))) static void compose(const sw_context *context,
                                                          char text[SW_MESSAGE_BYTES],
                                                          const char *format, va_list arguments)
{
    char spelt[SW_MESSAGE_BYTES];
    format = sw_spell_names(context, format, spelt);
    const locale_t previous = sw_c_locale_enter();
    (void)vsnprintf(text, SW_MESSAGE_BYTES, format, arguments);
    sw_c_locale_leave(previous);
}

void sw_set_message(sw_context *context, const char *format, ...)
{
    char text[SW_MESSAGE_BYTES] = "";
    va_list arguments;
    va_start(arguments, format);
    compose(context, text, format, arguments);
    va_end(arguments);
    memcpy(context->message, text, sizeof text);
}

void sw_warn(sw_context *context, const char *format, ...)
{
    char text[SW_MESSAGE_BYTES] = "";
    va_list arguments;
    va_start(arguments, format);
    compose(context, text, format, arguments);
    va_end(arguments);

    if (context->warning_count == SW_MAX_WARNINGS - 1)
        (void)snprintf(text, sizeof text, "further warnings were left out");
    for (size_t i = 0; i < context->warning_count; i++)
        if (strcmp(context->warnings[i], text) == 0)
            return;
    if (context->warning_count < SW_MAX_WARNINGS)
        memcpy(context->warnings[context->warning_count++], text, sizeof text);
}

const char *sw_context_message(const sw_context *context)
{
    return context->message;
}

size_t sw_context_warning_count(const sw_context *context)
{
    return context->warning_count;
}

const char *sw_context_warning(const sw_context *context, size_t index)
{
    return index < context->warning_count ? context->warnings[index] : NULL;
}

void sw_context_clear_warnings(sw_context *context)
{
    context->warning_count = 0;
}

void sw_context_set_progress(sw_context *context, sw_progress_fn *progress, void *data)
{
    context->progress = progress;
    context->progress_data = data;
}

void sw_context_set_cancel(sw_context *context, sw_cancel_fn *cancel, void *data)
{
    context->cancel = cancel;
    context->cancel_data = data;
}

void sw_context_set_interrupted(sw_context *context, bool interrupted)
{
    context->interrupted = interrupted;
}

const char *sw_context_stage(const sw_context *context)
{
    return context->stage;
}

double sw_context_fraction(const sw_context *context)
{
    return context->stage ? context->fraction : (double)NAN;
}

void sw_context_set_naming(sw_context *context, sw_naming_fn *naming)
{
    context->inherited.naming = naming;
}

void sw_options_init(void *options, size_t size, const void *defaults)
{
    const size_t known = *(const size_t *)defaults;
    memset(options, 0, size);
    memcpy(options, defaults, size < known ? size : known);
    *(size_t *)options = size;
}

sw_status sw_options_read(sw_context *context, const void *given, const void *defaults, void *out)
{
    const size_t known = *(const size_t *)defaults;
    memcpy(out, defaults, known);
    if (!given)
        return SW_OK;
    const size_t size = *(const size_t *)given;
    if (size <= sizeof size || size > known)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "an option struct has size %zu where this library knows %zu: set it up with "
                       "its init function, against this library's header",
                       size, known);
    memcpy(out, given, size);
    return SW_OK;
}
