/* The tiles of `products.h` for AVX-512 with VNNI. They are part of the AVX2 build, which asks the processor. */

#define SPARSE_PANELS 12 /* whose sums fit in registers */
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

AVX512 static inline void store_512(__m512i sums, float scale, Panel panel, int column, float *out) {
    __m512 scales = _mm512_mul_ps(_mm512_set1_ps(scale), _mm512_loadu_ps(panel.scales + column));
    __m512 bias = _mm512_loadu_ps(panel.bias + column);
    _mm512_storeu_ps(out + column, _mm512_fmadd_ps(_mm512_cvtepi32_ps(sums), scales, bias));
}

/* Given the intrinsic, GCC copies every sum to another register and back. */
#define ADD_PRODUCTS(sums, inputs, weights) __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(inputs), "v"(weights))
#define ADD_WIDE_PRODUCTS(sums, inputs, weights) __asm__("vpdpwssd %2, %1, %0" : "+v"(sums) : "v"(inputs), "v"(weights))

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
        store_512(left[row], scales[row], panel, 0, out + row * stride);
        store_512(right[row], scales[row], panel, 16, out + row * stride);
    }
}

AVX512 static void multiply_quads(ptrdiff_t count, const int16_t *rows, const float *scales, const Panel *given,
                                  float *out, ptrdiff_t stride) {
    Panel panel = *given;
    ptrdiff_t row = 0;
    TILES_OF(2 * TILE, quad_tile) TILES_OF(TILE, quad_tile) TILES_OF(3, quad_tile)
    TILES_OF(2, quad_tile) TILES_OF(1, quad_tile)
}

AVX512 static inline __attribute__((always_inline)) void pair_tile(int count, const int16_t *rows, const float *scales,
                                                                   Panel panel, float *out, ptrdiff_t stride) {
    const __m512i *weights = (const __m512i *)panel.weights;
    __m512i left[2 * TILE], right[2 * TILE];
    for (int row = 0; row < count; row++) left[row] = right[row] = _mm512_setzero_si512();
    for (ptrdiff_t pair = 0; pair < panel.pairs; pair++, weights++) {
        __m512i of_left = _mm512_loadu_si512(weights), of_right = _mm512_loadu_si512(weights + panel.pairs);
        for (int row = 0; row < count; row++) {
            int32_t both;
            memcpy(&both, rows + 2 * (row * panel.pairs + pair), sizeof both);
            __m512i inputs = _mm512_set1_epi32(both);
            ADD_WIDE_PRODUCTS(left[row], inputs, of_left);
            ADD_WIDE_PRODUCTS(right[row], inputs, of_right);
        }
    }
    for (int row = 0; row < count; row++) {
        store_512(left[row], scales[row], panel, 0, out + row * stride);
        store_512(right[row], scales[row], panel, 16, out + row * stride);
    }
}

AVX512 static void multiply_pairs(ptrdiff_t count, const int16_t *rows, const float *scales, const Panel *given,
                                  float *out, ptrdiff_t stride) {
    Panel panel = *given;
    ptrdiff_t row = 0;
    TILES_OF(2 * TILE, pair_tile) ALL_TILES(pair_tile)
}

/* One row, of which only the listed quads are not zero, times SPARSE_PANELS panels. No input is negative. */
AVX512 static inline __attribute__((always_inline)) void sparse_tile(const int16_t *row, float scale,
                                                                     const int32_t *listed, int size, Panel panel,
                                                                     float *out) {
    __m512i sums[2 * SPARSE_PANELS];
    ptrdiff_t step = panel.pairs + 2; /* vectors in a panel */
#pragma GCC unroll 24
    for (int k = 0; k < 2 * SPARSE_PANELS; k++) sums[k] = _mm512_setzero_si512();
    for (int next = 0; next < size; next++) {
        const __m512i *weights = (const __m512i *)panel.weights + 2 + 2 * listed[next];
        uint32_t quad;
        memcpy(&quad, row + 2 * listed[next], sizeof quad);
        __m512i inputs = _mm512_set1_epi32(quad ^ 0x80808080); /* without the 128, so without offsets */
#pragma GCC unroll 24
        for (int k = 0; k < 2 * SPARSE_PANELS; k += 2, weights += step) {
            __asm__("" : "+r"(weights)); /* or GCC keeps an address for each panel, on the stack */
            ADD_PRODUCTS(sums[k], inputs, _mm512_loadu_si512(weights));
            ADD_PRODUCTS(sums[k + 1], inputs, _mm512_loadu_si512(weights + 1));
        }
    }
#pragma GCC unroll 24
    for (int k = 0; k < 2 * SPARSE_PANELS; k++) store_512(sums[k], scale, panel, 16 * k, out);
}

/* After a ReLU, nearly all inputs are zero. Returns 0, having done nothing, if these rows are not like that. */
AVX512 static int multiply_sparse(ptrdiff_t count, const int16_t *rows, const float *scales, const Panel *first,
                                  ptrdiff_t panels, float *out, ptrdiff_t stride) {
    ptrdiff_t pairs = first->pairs, filled = 0;
    if (pairs % 32 || panels % SPARSE_PANELS) return 0;
    __m512i zeros = _mm512_set1_epi8(-128);
    for (ptrdiff_t row = 0; row < count; row++) {
        for (ptrdiff_t pair = 0; pair < pairs; pair += 32) {
            __m512i inputs = _mm512_loadu_si512(rows + 2 * pairs * row + pair);
            if (~_mm512_movepi8_mask(inputs)) return 0; /* one is negative */
            filled += __builtin_popcount(_mm512_cmpneq_epi32_mask(inputs, zeros));
        }
    }
    if (filled > count * pairs / 4) return 0; /* half of the quads */
    for (; count--; rows += 2 * pairs, scales++, out += stride) {
        int32_t listed[MAX_DEPTH / 4];
        int size = 0;
        __m512i quads = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        for (ptrdiff_t pair = 0; pair < pairs; pair += 32) {
            __mmask16 used = _mm512_cmpneq_epi32_mask(_mm512_loadu_si512(rows + pair), zeros);
            _mm512_storeu_si512(listed + size, _mm512_maskz_compress_epi32(used, quads));
            size += __builtin_popcount(used);
            quads = _mm512_add_epi32(quads, _mm512_set1_epi32(16));
        }
        for (ptrdiff_t column = 0; column < PANEL * panels; column += PANEL * SPARSE_PANELS) {
            Panel panel = {first->weights + (pairs + 2) * column, first->scales + column, first->bias + column, pairs};
            sparse_tile(rows, *scales, listed, size, panel, out + column);
        }
    }
    return 1;
}
