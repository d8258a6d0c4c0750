/* The tiles of `products.h` for 64-bit ARM. Both sides are signed here, so a panel's offsets are skipped. */

#include <arm_neon.h>

static inline int best_layout(void) { return QUADS; }

static inline void store(int32x4_t sums, float scale, Panel panel, int column, float *out) {
    float32x4_t scales = vmulq_n_f32(vld1q_f32(panel.scales + column), scale);
    vst1q_f32(out + column, vfmaq_f32(vld1q_f32(panel.bias + column), vcvtq_f32_s32(sums), scales));
}

static inline void wide_tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                             ptrdiff_t stride) {
    const int16_t *weights = panel.weights;
    for (int first = 0; first < PANEL; first += 16) {
        int32x4_t sums[TILE][4];
        for (int row = 0; row < count; row++)
            for (int k = 0; k < 4; k++) sums[row][k] = vdupq_n_s32(0);
        for (ptrdiff_t pair = 0; pair < panel.pairs; pair++, weights += 32) {
            int16x8x2_t left = vld2q_s16(weights), right = vld2q_s16(weights + 16);
            for (int row = 0; row < count; row++) {
                for (int side = 0; side < 2; side++) {
                    int16_t input = rows[2 * (row * panel.pairs + pair) + side];
                    sums[row][0] = vmlal_n_s16(sums[row][0], vget_low_s16(left.val[side]), input);
                    sums[row][1] = vmlal_high_n_s16(sums[row][1], left.val[side], input);
                    sums[row][2] = vmlal_n_s16(sums[row][2], vget_low_s16(right.val[side]), input);
                    sums[row][3] = vmlal_high_n_s16(sums[row][3], right.val[side], input);
                }
            }
        }
        for (int row = 0; row < count; row++)
            for (int k = 0; k < 4; k++) store(sums[row][k], scales[row], panel, first + 4 * k, out + row * stride);
    }
}

/* `Sums` are those of four columns, and GROUPS of them for each row of a tile fill 16 registers. */
#ifdef __ARM_FEATURE_DOTPROD /* as on every Apple processor */
#define GROUPS 4
typedef int32x4_t Sums;

static inline Sums no_sums(void) { return vdupq_n_s32(0); }
static inline Sums add_products(Sums sums, int8x16_t weights, int8x16_t inputs) {
    return vdotq_s32(sums, weights, inputs);
}
static inline int32x4_t total(Sums sums) { return sums; }
#else
#define GROUPS 2
typedef struct {
    int16x8_t low, high; /* four partial sums for each column */
} Sums;

static inline Sums no_sums(void) { return (Sums){vdupq_n_s16(0), vdupq_n_s16(0)}; }
static inline Sums add_products(Sums sums, int8x16_t weights, int8x16_t inputs) {
    return (Sums){vmlal_s8(sums.low, vget_low_s8(weights), vget_low_s8(inputs)),
                  vmlal_high_s8(sums.high, weights, inputs)};
}
/* By Cauchy-Schwarz a part of a sum fits in 16 bits, as the whole does. */
static inline int32x4_t total(Sums sums) { return vpaddq_s32(vpaddlq_s16(sums.low), vpaddlq_s16(sums.high)); }
#endif

static inline void narrow_tile(int count, const int16_t *rows, const float *scales, Panel panel, float *out,
                               ptrdiff_t stride) {
    for (int first = 0; first < PANEL; first += 4 * GROUPS) {
        const int8_t *weights = (const int8_t *)panel.weights + 4 * first;
        Sums sums[TILE][GROUPS];
        for (int row = 0; row < count; row++)
            for (int k = 0; k < GROUPS; k++) sums[row][k] = no_sums();
        for (ptrdiff_t pair = 0; pair < panel.pairs; pair += 2) {
            weights += 4 * PANEL;
            for (int row = 0; row < count; row++) {
                int32_t quad;
                memcpy(&quad, rows + 2 * row * panel.pairs + pair, sizeof quad);
                int8x16_t inputs = vreinterpretq_s8_s32(vdupq_n_s32(quad));
                for (int k = 0; k < GROUPS; k++)
                    sums[row][k] = add_products(sums[row][k], vld1q_s8(weights + 16 * k), inputs);
            }
        }
        for (int row = 0; row < count; row++)
            for (int k = 0; k < GROUPS; k++)
                store(total(sums[row][k]), scales[row], panel, first + 4 * k, out + row * stride);
    }
}

static inline float prepare_row(int layout, const float *row, ptrdiff_t depth, int bits, float scale, int16_t *out) {
    if (bits == 16) return round_row(row, depth, bits, scale, out);
    int16_t wide[MAX_DEPTH];
    scale = round_row(row, depth, bits, scale, wide);
    for (ptrdiff_t x = 0; x < (depth + 3) / 4 * 4; x++) ((int8_t *)out)[x] = (int8_t)wide[x];
    return scale;
}

static inline void multiply(int layout, int bits, ptrdiff_t count, const int16_t *rows, const float *scales,
                            Panel panel, float *out, ptrdiff_t stride) {
    ptrdiff_t row = 0;
    if (bits == 16) {
        ALL_TILES(wide_tile)
    } else {
        ALL_TILES(narrow_tile)
    }
}
