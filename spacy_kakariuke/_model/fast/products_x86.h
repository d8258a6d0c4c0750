/* The tiles of `products.h` for AVX2, and in 8 bits for AVX-512 too, if the processor turns out to have it. */

#include <immintrin.h>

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
#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni")))

static inline int best_layout(void) {
    int has_all = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                  __builtin_cpu_supports("avx512vnni");
    return has_all ? QUADS : PAIRS;
}

/* `round_row`, straight to unsigned bytes. It leaves the padding as it is, since its weights are zero. */
AVX512 static float round_to_bytes(const float *row, ptrdiff_t depth, float scale, uint8_t *out) {
    for (int tries = 0; tries < MAX_TRIES; tries++, scale *= 1.02f) {
        __m512 factor = _mm512_set1_ps(1 / scale), raise = _mm512_set1_ps(128.5f);
        __m512i squares = _mm512_setzero_si512();
        for (ptrdiff_t x = 0; x < depth; x += 16) {
            __mmask16 inside = depth - x < 16 ? (1 << (depth - x)) - 1 : 0xffff;
            __m512i raised = _mm512_cvttps_epi32(_mm512_fmadd_ps(_mm512_maskz_loadu_ps(inside, row + x), factor, raise));
            __m512i rounded = _mm512_sub_epi16(raised, _mm512_set1_epi32(128)); /* the upper halves stay zero */
            squares = _mm512_add_epi32(squares, _mm512_madd_epi16(rounded, rounded));
            _mm_mask_storeu_epi8(out + x, inside, _mm512_cvtepi32_epi8(raised));
        }
        if (_mm512_reduce_add_epi32(squares) <= NARROW_SQUARE) break;
    }
    return scale;
}

AVX512 static inline void store_quads(__m512i sums, float scale, Panel panel, int column, float *out) {
    __m512 scales = _mm512_mul_ps(_mm512_set1_ps(scale), _mm512_loadu_ps(panel.scales + column));
    __m512 bias = _mm512_loadu_ps(panel.bias + column);
    _mm512_storeu_ps(out + column, _mm512_fmadd_ps(_mm512_cvtepi32_ps(sums), scales, bias));
}

/* Given the intrinsic, GCC copies every sum to another register and back. */
#define ADD_PRODUCTS(sums, inputs, weights) __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(inputs), "v"(weights))

AVX512 static inline __attribute__((always_inline)) void quad_tile(int count, const int16_t *rows, const float *scales,
                                                                   Panel panel, float *out, ptrdiff_t stride) {
    const __m512i *weights = (const __m512i *)panel.weights;
    __m512i left[2 * TILE], right[2 * TILE];
    for (int row = 0; row < count; row++) {
        left[row] = _mm512_loadu_si512(weights);
        right[row] = _mm512_loadu_si512(weights + 1);
    }
    for (ptrdiff_t pair = 0; pair < panel.pairs; pair += 2) {
        weights += 2;
        __m512i of_left = _mm512_loadu_si512(weights), of_right = _mm512_loadu_si512(weights + 1);
        for (int row = 0; row < count; row++) {
            int32_t quad;
            memcpy(&quad, rows + 2 * row * panel.pairs + pair, sizeof quad);
            __m512i inputs = _mm512_set1_epi32(quad);
            ADD_PRODUCTS(left[row], inputs, of_left);
            ADD_PRODUCTS(right[row], inputs, of_right);
        }
    }
    for (int row = 0; row < count; row++) {
        store_quads(left[row], scales[row], panel, 0, out + row * stride);
        store_quads(right[row], scales[row], panel, 16, out + row * stride);
    }
}

AVX512 static void multiply_quads(ptrdiff_t count, const int16_t *rows, const float *scales, const Panel *given,
                                  float *out, ptrdiff_t stride) {
    Panel panel = *given;
    ptrdiff_t row = 0;
    TILES_OF(2 * TILE, quad_tile) TILES_OF(TILE, quad_tile) TILES_OF(3, quad_tile)
    TILES_OF(2, quad_tile) TILES_OF(1, quad_tile)
}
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
    ptrdiff_t row = 0;
    if (bits == 16) {
        ALL_TILES(wide_tile)
#ifdef HAS_QUADS
    } else if (layout == QUADS) {
        multiply_quads(count, rows, scales, &panel, out, stride);
#endif
    } else {
        ALL_TILES(narrow_tile)
    }
}
