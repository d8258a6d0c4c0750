/* The matrix product of parsing, in 16-bit integers. `products.py` says what it computes.
 *
 * This one loop is C because no compiler finds it: AVX2 multiplies and adds sixteen pairs of 16-bit
 * numbers in one instruction, which is twice what BLAS does in floats, from half the memory.
 *
 * Every row and every column is scaled to a length of 32,000 before it is rounded. No sum can then
 * pass 2^31, by the Cauchy-Schwarz inequality, and a row's result does not depend on the other rows.
 */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define PANEL 16         /* columns that are stored together */
#define TILE 4           /* rows whose sums fit in registers */
#define MAX_DEPTH 4096   /* four vectors of the widest network */
#define BLOCK_ROWS 96

typedef struct {
    const int16_t *weights; /* [PANEL][input], or if INTERLEAVED [pair of inputs][PANEL][2] */
    const float *scales, *bias;
    ptrdiff_t pairs;
} Panel;

/* Returns what the integers must be multiplied by. */
static inline float round_row(const float *row, ptrdiff_t depth, int16_t *out) {
    float squares = 1e-20f;
    for (ptrdiff_t x = 0; x < depth; x++) squares += row[x] * row[x];
    float factor = 32000.0f / sqrtf(squares);
    /* The offset makes every value positive, so that the cast rounds down. */
    for (ptrdiff_t x = 0; x < depth; x++) out[x] = (int16_t)((int32_t)(row[x] * factor + 32768.5f) - 32768);
    if (depth % 2) out[depth] = 0;
    return 1.0f / factor;
}

#ifdef __AVX2__
#include <immintrin.h>
#define INTERLEAVED 1

static inline void store(__m256i sums, float scale, Panel panel, int column, float *out) {
    __m256 scales = _mm256_mul_ps(_mm256_set1_ps(scale), _mm256_loadu_ps(panel.scales + column));
    __m256 bias = _mm256_loadu_ps(panel.bias + column);
    _mm256_storeu_ps(out + column, _mm256_fmadd_ps(_mm256_cvtepi32_ps(sums), scales, bias));
}

static inline void tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                        ptrdiff_t stride) {
    __m256i left[TILE], right[TILE];
    for (int row = 0; row < count; row++) left[row] = right[row] = _mm256_setzero_si256();
    for (ptrdiff_t pair = 0; pair < panel.pairs; pair++) {
        const __m256i *weights = (const __m256i *)panel.weights + 2 * pair;
        __m256i of_left = _mm256_loadu_si256(weights), of_right = _mm256_loadu_si256(weights + 1);
        for (int row = 0; row < count; row++) {
            int32_t both;
            memcpy(&both, rows + 2 * (row * panel.pairs + pair), sizeof both);
            __m256i inputs = _mm256_set1_epi32(both);
            left[row] = _mm256_add_epi32(left[row], _mm256_madd_epi16(inputs, of_left));
            right[row] = _mm256_add_epi32(right[row], _mm256_madd_epi16(inputs, of_right));
        }
    }
    for (int row = 0; row < count; row++) {
        store(left[row], scales[row], panel, 0, out + row * stride);
        store(right[row], scales[row], panel, PANEL / 2, out + row * stride);
    }
}
#else
#define INTERLEAVED 0

/* Plain dot products, which compilers turn into SSE2 or NEON. */
static inline void tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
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
#endif

static inline void affine_rows(const float *rows, ptrdiff_t row_stride, ptrdiff_t count, ptrdiff_t depth,
                               const int16_t *weights, ptrdiff_t panels, const float *scales,
                               const float *bias, float *out, ptrdiff_t stride) {
    int16_t rounded[TILE * MAX_DEPTH];
    float row_scales[BLOCK_ROWS];
    ptrdiff_t pairs = (depth + 1) / 2, block = MAX_DEPTH / (2 * pairs) * TILE;
    if (block > BLOCK_ROWS) block = BLOCK_ROWS;
    for (ptrdiff_t first = 0; first < count; first += block) {
        ptrdiff_t size = count - first < block ? count - first : block;
        for (ptrdiff_t row = 0; row < size; row++)
            row_scales[row] = round_row(rows + (first + row) * row_stride, depth, rounded + 2 * pairs * row);
        for (ptrdiff_t column = 0; column < PANEL * panels; column += PANEL) {
            Panel panel = {weights + 2 * pairs * column, scales + column, bias + column, pairs};
            ptrdiff_t row = 0;
/* A constant count lets the compiler keep the sums in registers. */
#define TILES_OF(n)                                                                                       \
    for (; row + n <= size; row += n)                                                                     \
        tile(n, rounded + 2 * pairs * row, row_scales + row, panel, out + (first + row) * stride + column, stride);
            TILES_OF(TILE) TILES_OF(2) TILES_OF(1)
        }
    }
}
