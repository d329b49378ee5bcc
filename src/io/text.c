#include "io/text.h"

#include <spectrawalk/files.h>

#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

enum { HEAD_BYTES = 6, WIDE_PIECE = 4096, LOAD_PIECE = 1 << 16 };

static const char *foreign_kind(const unsigned char *head)
{
    static const struct {
        const char *magic;
        size_t length;
        const char *advice;
    } kinds[] = {
        {"\x1f\x8b", 2, "the file is compressed by gzip: unpack it first"},
        {"\xfd"
         "7zXZ",
         5, "the file is compressed by xz: unpack it first"},
        {"PK\x03\x04", 4, "the file is a zip or .npz archive: unpack it, or use numpy.save"},
        {"\x93NUMPY", 6, "the file is a NumPy array, not text"},
        {"\xff\xfe\0\0", 4, "the file is in UTF-32: save it as UTF-8"},
        {"\0\0\xfe\xff", 4, "the file is in UTF-32: save it as UTF-8"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (memcmp(head, kinds[i].magic, kinds[i].length) == 0)
            return kinds[i].advice;
    return NULL;
}

sw_status sw_text_start(const sw_input *input, sw_text *text)
{
    *text = (sw_text){.input = input};
    unsigned char head[HEAD_BYTES];
    memset(head, ' ', sizeof head);
    SW_TRY(sw_input_read(input, 0, head, input->size < HEAD_BYTES ? input->size : HEAD_BYTES));
    const char *const advice = foreign_kind(head);
    if (advice)
        return SW_BAD_INPUT(input, 0, "%s", advice);
    /* Without a mark, UTF-16 shows by the zero half of its first character. */
    const bool little_mark = head[0] == 0xff && head[1] == 0xfe;
    const bool big_mark = head[0] == 0xfe && head[1] == 0xff;
    if (little_mark || (head[0] && !head[1]))
        text->encoding = SW_UTF16_LITTLE;
    else if (big_mark || (!head[0] && head[1]))
        text->encoding = SW_UTF16_BIG;
    if (little_mark || big_mark)
        text->offset = 2;
    else if (memcmp(head, "\xef\xbb\xbf", 3) == 0)
        text->offset = 3;
    return SW_OK;
}

static size_t at_most(uint64_t count, size_t most)
{
    return count < most ? (size_t)count : most;
}

size_t sw_utf8_write(uint32_t code, char *out)
{
    static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    const unsigned more = (unsigned)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    out[0] = (char)(leads[more] | code >> (6 * more));
    for (unsigned i = 1; i <= more; i++)
        out[i] = (char)(0x80U | (code >> (6 * (more - i)) & 0x3fU));
    return more + 1;
}

static uint32_t unit_at(const sw_text *text, const unsigned char *bytes)
{
    const bool big = text->encoding == SW_UTF16_BIG;
    return (uint32_t)bytes[!big] << 8U | bytes[big];
}

/* Two bytes of UTF-16 give at most three of UTF-8. */
static sw_status read_wide(sw_text *text, char *out, size_t room, size_t *length)
{
    unsigned char piece[WIDE_PIECE];
    const size_t bytes =
        at_most(text->input->size - text->offset, at_most(room / 3 * 2, WIDE_PIECE));
    SW_TRY(sw_input_read(text->input, text->offset, piece, bytes));
    size_t at = 0;
    while (at + 2 <= bytes) {
        uint32_t code = unit_at(text, piece + at);
        if (code >> 11U == 0xd800U >> 11U) {
            const uint32_t low = at + 4 <= bytes ? unit_at(text, piece + at + 2) : 0;
            if (code >= 0xdc00 || low >> 10U != 0xdc00U >> 10U)
                break;
            code = 0x10000 + ((code & 0x3ffU) << 10U | (low & 0x3ffU));
            at += 2;
        }
        at += 2;
        *length += sw_utf8_write(code, out + *length);
    }
    text->offset += at;
    if (at == 0)
        text->fault = "the UTF-16 text is damaged or cut short";
    return SW_OK;
}

/* In place. Returns the new length. */
static size_t unify_line_ends(sw_text *text, char *data, size_t length)
{
    if (!text->after_return && !memchr(data, '\r', length))
        return length;
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        const char c = data[i];
        if (c != '\n' || !text->after_return)
            data[kept++] = (char)(c == '\r' ? '\n' : c);
        text->after_return = c == '\r';
    }
    return kept;
}

sw_status sw_text_read(sw_text *text, char *out, size_t room, size_t *length)
{
    *length = 0;
    while (*length == 0 && !text->fault && text->offset < text->input->size) {
        if (text->encoding == SW_BYTES) {
            const size_t bytes = at_most(text->input->size - text->offset, room);
            SW_TRY(sw_input_read(text->input, text->offset, out, bytes));
            text->offset += bytes;
            *length = bytes;
        } else {
            SW_TRY(read_wide(text, out, room, length));
        }
        const char *const zero = memchr(out, '\0', *length);
        if (zero) {
            text->fault = "a zero byte: the file is damaged, or is not text";
            *length = (size_t)(zero - out);
        }
        *length = unify_line_ends(text, out, *length);
    }
    return SW_OK;
}

/* `out` has room for all of the text, and SW_TEXT_LEAST_ROOM to spare. */
static sw_status read_all(sw_text *text, char *out, size_t room)
{
    size_t total = 0;
    size_t length;
    do {
        SW_TRY(sw_text_read(text, out + total, at_most(room - total, LOAD_PIECE), &length));
        total += length;
    } while (length > 0);
    out[total] = '\0';
    if (!text->fault)
        return SW_OK;
    size_t line = 1;
    for (size_t i = 0; i < total; i++)
        line += out[i] == '\n';
    return SW_BAD_INPUT(text->input, line, "%s", text->fault);
}

sw_status sw_text_read_whole(const sw_input *input, char **out)
{
    sw_text text;
    SW_TRY(sw_text_start(input, &text));
    const uint64_t growth = text.encoding == SW_BYTES ? 0 : input->size / 2;
    const size_t room = (size_t)(input->size + growth) + SW_TEXT_LEAST_ROOM;
    SW_TRY(sw_memory_require(input->context, (double)room, input->path));
    char *const data = malloc(room);
    if (!data)
        return SW_FAIL(input->context, SW_ERR_MEMORY, "out of memory");
    const sw_status status = read_all(&text, data, room);
    if (status == SW_OK)
        *out = data;
    else
        free(data);
    return status;
}

sw_status sw_text_load(sw_context *context, const char *path, char **out)
{
    *out = NULL;
    sw_input input;
    SW_TRY(sw_input_open(context, path, &input));
    const sw_status status = sw_text_read_whole(&input, out);
    sw_input_close(&input);
    return status;
}
