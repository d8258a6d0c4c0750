/* The tiles of `products.h` for AVX2, and for AVX-512 if the processor turns out to have it. */

#include <immintrin.h>

/* This build lets the compiler reorder sums, but a row's scale should not depend on that. */
static inline __m128 add_in_order(__m128 left, __m128 right) {
    __m128 sum = _mm_add_ps(left, right);
#ifdef __GNUC__
    __asm__("" : "+x"(sum));
#endif
    return sum;
}

/* Four rows' lanes, folded into one number a row. */
#define FOLD(operation, lanes, result)                                                                           \
    do {                                                                                                         \
        __m128 part[TILE];                                                                                       \
        for (int row = 0; row < TILE; row++)                                                                     \
            part[row] = operation(_mm256_castps256_ps128(lanes[row]), _mm256_extractf128_ps(lanes[row], 1));     \
        _MM_TRANSPOSE4_PS(part[0], part[1], part[2], part[3]);                                                   \
        _mm_storeu_ps(result, operation(operation(part[0], part[2]), operation(part[1], part[3])));              \
    } while (0)

/* `scale_of_row` for TILE rows at once, because each step of one row's sum waits for the step before.
 * If fewer are `left`, the last is repeated. The depth is a multiple of 8. */
static inline void scale_tile(const float *rows, ptrdiff_t stride, ptrdiff_t left, ptrdiff_t depth, int bits,
                              float *scales) {
    __m256 squares[TILE], sizes[TILE], sign = _mm256_castsi256_ps(_mm256_set1_epi32(INT32_MIN));
    for (int row = 0; row < TILE; row++) squares[row] = sizes[row] = _mm256_setzero_ps();
    for (ptrdiff_t x = 0; x < depth; x += 8) {
        for (int row = 0; row < TILE; row++) {
            __m256 values = _mm256_loadu_ps(rows + (row < left ? row : left - 1) * stride + x);
            squares[row] = _mm256_fmadd_ps(values, values, squares[row]);
            sizes[row] = _mm256_max_ps(sizes[row], _mm256_andnot_ps(sign, values));
        }
    }
    float square[TILE], largest[TILE];
    FOLD(add_in_order, squares, square);
    FOLD(_mm_max_ps, sizes, largest);
    for (int row = 0; row < TILE; row++) scales[row] = scale_of(square[row] + 1e-20f, largest[row], depth, bits);
}

static inline void store(__m256i sums, float scale, Panel panel, int column, float *out) {
    __m256 scales = _mm256_mul_ps(_mm256_set1_ps(scale), _mm256_loadu_ps(panel.scales + column));
    __m256 bias = _mm256_loadu_ps(panel.bias + column);
    _mm256_storeu_ps(out + column, _mm256_fmadd_ps(_mm256_cvtepi32_ps(sums), scales, bias));
}

/* As a float, because that is a plain load; the integer broadcast also takes a vector unit on AMD. */
static inline __m256i broadcast_pair(const int16_t *pair) {
    float both;
    memcpy(&both, pair, sizeof both);
    return _mm256_castps_si256(_mm256_set1_ps(both));
}

static inline void wide_tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                             ptrdiff_t stride) {
    for (int half = 0; half < 2; half++) {
        const __m256i *weights = (const __m256i *)panel.weights + 2 * half * panel.pairs;
        __m256i left[TILE], right[TILE];
        for (int row = 0; row < count; row++) left[row] = right[row] = _mm256_setzero_si256();
        for (ptrdiff_t pair = 0; pair < panel.pairs; pair++, weights += 2) {
            __m256i of_left = _mm256_loadu_si256(weights), of_right = _mm256_loadu_si256(weights + 1);
            for (int row = 0; row < count; row++) {
                __m256i inputs = broadcast_pair(rows + 2 * (row * panel.pairs + pair));
                left[row] = _mm256_add_epi32(left[row], _mm256_madd_epi16(inputs, of_left));
                right[row] = _mm256_add_epi32(right[row], _mm256_madd_epi16(inputs, of_right));
            }
        }
        for (int row = 0; row < count; row++) {
            store(left[row], scales[row], panel, 16 * half, out + row * stride);
            store(right[row], scales[row], panel, 16 * half + 8, out + row * stride);
        }
    }
}

/* A pair (a, b) becomes the unsigned bytes a, b, a, b, which one load spreads over a register. */
static inline void narrow_row(int16_t *row, ptrdiff_t pairs) {
    for (ptrdiff_t pair = 0; pair < pairs; pair++) {
        uint32_t both;
        memcpy(&both, row + 2 * pair, sizeof both);
        both = ((both & 0xff) | (both >> 8 & 0xff00)) ^ 0x8080;
        both |= both << 16;
        memcpy(row + 2 * pair, &both, sizeof both);
    }
}

static inline void store_narrow(__m256i sums, float scale, Panel panel, int column, float *out) {
    store(_mm256_cvtepi16_epi32(_mm256_castsi256_si128(sums)), scale, panel, column, out);
    store(_mm256_cvtepi16_epi32(_mm256_extracti128_si256(sums, 1)), scale, panel, column + 8, out);
}

static inline void narrow_tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                               ptrdiff_t stride) {
    const __m256i *weights = (const __m256i *)panel.weights;
    __m256i left[TILE], right[TILE];
    for (int row = 0; row < count; row++) {
        left[row] = _mm256_loadu_si256(weights);
        right[row] = _mm256_loadu_si256(weights + 1);
    }
#ifdef __GNUC__
#pragma GCC unroll 2
#endif
    for (ptrdiff_t pair = 0; pair < panel.pairs; pair++) {
        weights += 2;
        __m256i of_left = _mm256_loadu_si256(weights), of_right = _mm256_loadu_si256(weights + 1);
        for (int row = 0; row < count; row++) {
            __m256i inputs = broadcast_pair(rows + 2 * (row * panel.pairs + pair));
            left[row] = _mm256_add_epi16(left[row], _mm256_maddubs_epi16(inputs, of_left));
            right[row] = _mm256_add_epi16(right[row], _mm256_maddubs_epi16(inputs, of_right));
        }
    }
    for (int row = 0; row < count; row++) {
        store_narrow(left[row], scales[row], panel, 0, out + row * stride);
        store_narrow(right[row], scales[row], panel, 16, out + row * stride);
    }
}

#if defined(__GNUC__) && (__GNUC__ >= 9 || __clang_major__ >= 8)
#define HAS_QUADS 1
#include "products_avx512.h"
#else
static inline int best_layout(void) { return PAIRS; }
#endif

static inline float prepare_row(int layout, const float *row, ptrdiff_t depth, int bits, float scale, int16_t *out) {
#ifdef HAS_QUADS
    if (bits == 8 && layout == QUADS) return round_to_bytes(row, depth, scale, (uint8_t *)out);
#endif
    scale = round_row(row, depth, bits, scale, out);
    if (bits == 8) narrow_row(out, (depth + 3) / 4 * 2);
    return scale;
}

static inline void multiply(int layout, int bits, ptrdiff_t count, const int16_t *rows, const float *scales,
                            Panel panel, float *out, ptrdiff_t stride) {
#ifdef HAS_QUADS
    if (layout == QUADS) {
        (bits == 16 ? multiply_pairs : multiply_quads)(count, rows, scales, &panel, out, stride);
        return;
    }
#endif
    ptrdiff_t row = 0;
    if (bits == 16) {
        ALL_TILES(wide_tile)
    } else {
        ALL_TILES(narrow_tile)
    }
}
