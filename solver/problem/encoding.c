/* Reading a file, and telling its encoding. */
#include "solver/problem/text.h"

#include "lib/fail.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    REPLACEMENT = 0xfffd,
    DOS_END_OF_FILE = 0x1a
};

typedef struct decoder {
    const unsigned char *next, *end;
    int width; /* of a code unit, in bytes */
    bool big_endian, is_legacy;
} decoder;

/* Both kinds of file are nearly all ASCII, so wide code units show as zero bytes even with no mark. */
static decoder detect(const unsigned char *bytes, size_t size) {
    decoder d = {.next = bytes, .end = bytes + size, .width = 1};
    size_t zeros[4] = {0}, sampled = (size < 256 ? size : 256) / 4;
    for (size_t i = 0; i < 4 * sampled; i++)
        zeros[i % 4] += bytes[i] == 0;
    if (sampled > 0 && zeros[2] + zeros[3] == 2 * sampled && zeros[0] < sampled) {
        d.width = 4;
    } else if (sampled > 0 && zeros[0] + zeros[1] == 2 * sampled && zeros[3] < sampled) {
        d.width = 4;
        d.big_endian = true;
    } else if (size >= 2 && (!memcmp(bytes, "\xfe\xff", 2) || !memcmp(bytes, "\xff\xfe", 2))) {
        d.width = 2;
        d.big_endian = bytes[0] == 0xfe;
    } else if (zeros[0] + zeros[2] > sampled || zeros[1] + zeros[3] > sampled) {
        d.width = 2;
        d.big_endian = zeros[0] + zeros[2] > zeros[1] + zeros[3];
    }
    return d;
}

static uint32_t next_unit(decoder *d) {
    if (d->end - d->next < d->width) {
        d->next = d->end;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (int i = 0; i < d->width; i++)
        unit = unit << 8 | d->next[d->big_endian ? i : d->width - 1 - i];
    d->next += d->width;
    return unit;
}

static bool is_character(uint32_t code) {
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) && code != 0xfffe && code != 0xffff;
}

static uint32_t next_wide(decoder *d) {
    uint32_t code = next_unit(d);
    if (d->width == 2 && code >= 0xd800 && code < 0xdc00) {
        decoder ahead = *d;
        uint32_t low = next_unit(&ahead);
        if (low >= 0xdc00 && low <= 0xdfff) {
            *d = ahead;
            code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
        }
    }
    return is_character(code) ? code : REPLACEMENT;
}

static uint32_t from_windows_1252(decoder *d, unsigned char byte) {
    static const uint16_t from_0x80[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                           0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                           0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                           0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    d->is_legacy |= byte >= 0x80;
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

/* Byte by byte, so that a file pasted together from two encodings still reads. */
static uint32_t next_narrow(decoder *d) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    unsigned char first = *d->next++;
    int more = first >= 0xf8 ? 0 : first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : first >= 0xc0 ? 1 : 0;
    if (more == 0 || d->end - d->next < more)
        return from_windows_1252(d, first);
    uint32_t code = first & (0x3fU >> more);
    for (int i = 0; i < more; i++) {
        if ((d->next[i] & 0xc0) != 0x80)
            return from_windows_1252(d, first);
        code = code << 6 | (d->next[i] & 0x3fU);
    }
    if (code < least[more] || !is_character(code))
        return from_windows_1252(d, first);
    d->next += more;
    return code;
}

static bool is_invisible(uint32_t code) {
    return code == 0xfeff || code == 0xad || code == 0x200b || code == 0x200e || code == 0x200f ||
           (code >= 0x202a && code <= 0x202e) || code == 0x2060 || (code >= 0x2066 && code <= 0x2069) ||
           code == DOS_END_OF_FILE;
}

static uint32_t plain_form(uint32_t code) {
    if (code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029)
        return '\n';
    if (code == '\f' || code == '\v' || code == 0xa0 || (code >= 0x2000 && code <= 0x200a) ||
        code == 0x202f || code == 0x205f || code == 0x3000)
        return ' ';
    if (code >= 0xff01 && code <= 0xff5e) /* full-width forms, from East Asian keyboards */
        return code - 0xff01 + '!';
    bool is_control = (code < ' ' && code != '\n' && code != '\t') || (code >= 0x7f && code < 0xa0);
    return is_control ? REPLACEMENT : code;
}

static char *put_utf8(char *out, uint32_t code) {
    static const uint32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3f));
    return out;
}

static bool is_plain(unsigned char byte) {
    return (byte >= ' ' && byte < 0x7f) || byte == '\n' || byte == '\t';
}

static kw_status refuse_binary(const char *name, const char *bytes, size_t size, kw_error *error) {
    const char *kind = "it holds zero bytes";
    if (size >= 4 && (!memcmp(bytes, "PK\3\4", 4) || !memcmp(bytes, "\xd0\xcf\x11\xe0", 4)))
        kind = "it looks like a spreadsheet, a word processor's file or an archive";
    else if (size >= 2 && !memcmp(bytes, "\x1f\x8b", 2))
        kind = "it is compressed with gzip";
    return KW_FAIL(error, KW_INVALID, "%s:1:1: this is not a text file: %s; save it as plain text", name,
                   kind);
}

kw_status kw_text_decode(kw_arena *arena, const char *name, const char *bytes, size_t size, kw_text *text,
                         kw_error *error) {
    decoder d = detect((const unsigned char *)bytes, size);
    size_t room = size + 4;
    for (size_t i = 0; i < size; i++) /* a byte grows to three at most */
        room += d.width > 1 || !is_plain(d.next[i]) ? 2 : 0;
    char *chars = KW_NEW(arena, char, room), *out = chars;
    if (!chars)
        return KW_FAIL_MEMORY(error);
    bool after_return = false, after_zero = false;
    while (d.next < d.end) {
        bool plain = d.width == 1 && is_plain(*d.next);
        uint32_t code = plain ? *d.next++ : d.width == 1 ? next_narrow(&d) : next_wide(&d);
        if (after_zero && code != 0) /* zeros may only pad the end */
            return refuse_binary(name, bytes, size, error);
        bool ends_pair = after_return && code == '\n';
        after_return = code == '\r';
        after_zero = code == 0;
        if (plain && !ends_pair)
            *out++ = (char)code;
        else if (!ends_pair && !after_zero && !is_invisible(code))
            out = put_utf8(out, plain_form(code));
    }
    *text = (kw_text){name, chars, (size_t)(out - chars), d.is_legacy};
    return KW_OK;
}

static kw_status refuse_unreadable(const char *path, int cause, kw_error *error) {
    char buffer[128];
    return KW_FAIL(error, KW_IO, "cannot read %s: %s", path, strerror_r(cause, buffer, sizeof buffer));
}

/* The caller frees *bytes, also after a failure. */
static kw_status read_all(int file, const char *path, size_t max_bytes, char **bytes, size_t *size,
                          kw_error *error) {
    struct stat facts;
    size_t expected = fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) ? (size_t)facts.st_size : 0,
           room = 0;
    while (expected <= max_bytes && *size <= max_bytes) {
        if (*size == room) {
            room = room == 0 ? expected + 512 : room > max_bytes / 2 ? max_bytes + 512 : 2 * room;
            char *grown = realloc(*bytes, room);
            if (!grown)
                return KW_FAIL_MEMORY(error);
            *bytes = grown;
        }
        ssize_t got = read(file, *bytes + *size, room - *size);
        if (got == 0)
            return KW_OK;
        if (got < 0 && errno != EINTR)
            return refuse_unreadable(path, errno, error);
        *size += got > 0 ? (size_t)got : 0;
    }
    return KW_FAIL(error, KW_INVALID, "%s: the file is larger than the limit of %zu MB", path,
                   max_bytes >> 20);
}

kw_status kw_text_load(kw_arena *arena, const char *path, size_t max_bytes, kw_text *text, kw_error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return refuse_unreadable(path, errno, error);
    char *bytes = NULL;
    size_t size = 0;
    kw_status status = read_all(file, path, max_bytes, &bytes, &size, error);
    close(file);
    if (status == KW_OK)
        status = kw_text_decode(arena, path, bytes, size, text, error);
    free(bytes);
    return status;
}
