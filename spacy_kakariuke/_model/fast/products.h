/* The matrix product of parsing, in integers. `products.py` says what it computes, and why it is safe.
 *
 * These loops are C because no compiler finds them: in one instruction, AVX2 multiplies and adds 16
 * pairs of 16-bit numbers, or 32 pairs of 8-bit ones. Floats give 8.
 *
 * The weights come in panels of PANEL columns, with the inputs padded to a multiple of four. A panel is
 *
 *     PLAIN           [column][input], in 16 bits whatever their range;
 *     else, 16 bits   [half][pair of inputs][PANEL / 2][2];
 *     PAIRS, 8 bits   [column] offsets of 16 bits, then [pair of inputs][column][2], for AVX2;
 *     QUADS, 8 bits   [column] offsets of 32 bits, then [four inputs][column][4], for AVX-512 and NEON.
 *
 * On x86 the 8-bit instructions want one side unsigned, so 128 is added to each input, and the offsets
 * take that away again. Partial sums wrap round, which is harmless, because the whole sum fits. Every
 * build therefore computes the same integers.
 */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define PANEL 32
#define TILE 4         /* rows whose sums fit in registers */
#define MAX_DEPTH 4096 /* four vectors of the widest network */
#define BLOCK_ROWS 96
#define WIDE_LENGTH 32000.0f
#define NARROW_SQUARE (181 * 181)
#define MAX_TRIES 64 /* only so that a row which is not finite cannot loop for ever */

enum { PLAIN, PAIRS, QUADS };

typedef struct {
    const int16_t *weights;
    const float *scales, *bias;
    ptrdiff_t pairs; /* of inputs; a rounded row has room for that many pairs of 16 bits */
} Panel;

/* Go on from `row` with tiles of n rows. A constant count lets the compiler keep the sums in registers. */
#define TILES_OF(n, tile)              \
    for (; row + n <= count; row += n) \
        tile(n, rows + 2 * panel.pairs * row, scales + row, panel, out + row * stride, stride);
#define ALL_TILES(tile) TILES_OF(TILE, tile) TILES_OF(2, tile) TILES_OF(1, tile)

static inline void add_half_row(const uint16_t *row, ptrdiff_t width, float *out) {
    for (ptrdiff_t x = 0; x < width; x++) {
        /* Put the sign, exponent and fraction in their places, and correct the exponent's bias. */
        uint32_t bits = (uint32_t)(row[x] & 0x8000) << 16 | (uint32_t)(row[x] & 0x7fff) << 13;
        float value;
        memcpy(&value, &bits, sizeof value);
        out[x] += value * 5.192296858534828e33f; /* 2^112 */
    }
}

static inline void prefetch_bytes(const void *start, ptrdiff_t size) {
#ifdef __GNUC__
    for (ptrdiff_t byte = 0; byte < size; byte += 64) __builtin_prefetch((const char *)start + byte);
#endif
}

/* What a row's integers must be multiplied by, unless rounding makes them too long. */
static inline float scale_of(float squares, float largest, ptrdiff_t depth, int bits) {
    if (bits == 16) return sqrtf(squares) / WIDE_LENGTH;
    float scale = sqrtf(squares / (NARROW_SQUARE - 400 - 0.125f * depth));
    return scale < largest / 127 ? largest / 127 : scale;
}

static inline float scale_of_row(const float *row, ptrdiff_t depth, int bits) {
    float squares = 1e-20f, largest;
    int32_t greatest = 0; /* the bits of a positive float sort as it does */
    for (ptrdiff_t x = 0; x < depth; x++) {
        int32_t size;
        memcpy(&size, row + x, sizeof size);
        size &= 0x7fffffff;
        greatest = size > greatest ? size : greatest;
        squares += row[x] * row[x];
    }
    memcpy(&largest, &greatest, sizeof largest);
    return scale_of(squares, largest, depth, bits);
}

/* Returns the scale that it had to use. */
static inline float round_row(const float *row, ptrdiff_t depth, int bits, float scale, int16_t *out) {
    /* The offset makes every value positive, so that the cast rounds down. */
    int32_t offset = bits == 8 ? 128 : 32768;
    for (int tries = 0; tries < MAX_TRIES; tries++, scale *= 1.02f) {
        float factor = 1 / scale, raise = offset + 0.5f;
        for (ptrdiff_t x = 0; x < depth; x++) out[x] = (int16_t)((int32_t)(row[x] * factor + raise) - offset);
        if (bits == 16) break;
        int32_t square = 0;
        for (ptrdiff_t x = 0; x < depth; x++) square += out[x] * out[x];
        if (square <= NARROW_SQUARE) break;
    }
    for (ptrdiff_t x = depth; x % 4; x++) out[x] = 0;
    return scale;
}

/* Each branch gives three functions:
 *
 *     best_layout()   the layout that is fastest on this processor;
 *     prepare_row()   `round_row`, in the form that the layout's tiles read;
 *     multiply()      the product of `count` such rows with one panel.
 */
#if defined(__AVX2__)
#include "products_x86.h"
#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(__ARM_BIG_ENDIAN)
#include "products_neon.h"
#else
static inline int best_layout(void) { return PLAIN; }

static inline float prepare_row(int layout, const float *row, ptrdiff_t depth, int bits, float scale, int16_t *out) {
    return round_row(row, depth, bits, scale, out);
}

/* Plain dot products, which compilers turn into whatever vectors they know. */
static inline void plain_tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                              ptrdiff_t stride) {
    ptrdiff_t depth = 2 * panel.pairs;
    for (int row = 0; row < count; row++) {
        for (int first = 0; first < PANEL; first += 8) {
            int32_t sums[8] = {0};
            for (ptrdiff_t x = 0; x < depth; x++)
                for (int k = 0; k < 8; k++) sums[k] += rows[row * depth + x] * panel.weights[(first + k) * depth + x];
            for (int k = 0; k < 8; k++)
                out[row * stride + first + k] =
                    (float)sums[k] * (scales[row] * panel.scales[first + k]) + panel.bias[first + k];
        }
    }
}

static inline void multiply(int layout, int bits, ptrdiff_t count, const int16_t *rows, const float *scales,
                            Panel panel, float *out, ptrdiff_t stride) {
    ptrdiff_t row = 0;
    ALL_TILES(plain_tile)
}
#endif

static inline void affine_rows(const float *rows, ptrdiff_t row_stride, ptrdiff_t count, ptrdiff_t depth, int bits,
                               int layout, const int16_t *weights, ptrdiff_t panels, const float *scales,
                               const float *bias, float *out, ptrdiff_t stride) {
    int16_t rounded[TILE * MAX_DEPTH];
    float row_scales[BLOCK_ROWS];
    ptrdiff_t pairs = (depth + 3) / 4 * 2, block = MAX_DEPTH / (2 * pairs) * TILE;
    ptrdiff_t column_size = layout == PLAIN || bits == 16 ? 2 * pairs : pairs + (layout == QUADS ? 2 : 1);
    if (block > BLOCK_ROWS) block = BLOCK_ROWS;
    for (ptrdiff_t first = 0; first < count; first += block) {
        ptrdiff_t size = count - first < block ? count - first : block;
        const float *given = rows + first * row_stride;
        ptrdiff_t scaled = 0;
#ifdef __AVX2__
        for (; depth % 8 == 0 && scaled < size; scaled += TILE)
            scale_tile(given + scaled * row_stride, row_stride, size - scaled, depth, bits, row_scales + scaled);
#endif
        for (; scaled < size; scaled++) row_scales[scaled] = scale_of_row(given + scaled * row_stride, depth, bits);
        for (ptrdiff_t row = 0; row < size; row++)
            row_scales[row] =
                prepare_row(layout, given + row * row_stride, depth, bits, row_scales[row], rounded + 2 * pairs * row);
#ifdef HAS_QUADS
        Panel all = {weights, scales, bias, pairs};
        if (bits == 8 && layout == QUADS &&
            multiply_sparse(size, rounded, row_scales, &all, panels, out + first * stride, stride))
            continue;
#endif
        for (ptrdiff_t column = 0; column < PANEL * panels; column += PANEL) {
            Panel panel = {weights + column_size * column, scales + column, bias + column, pairs};
            multiply(layout, bits, size, rounded, row_scales, panel, out + first * stride + column, stride);
        }
    }
}
