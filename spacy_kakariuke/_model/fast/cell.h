/* One step of an LSTM, as `products.step` describes it. It is C so that one source also serves AVX-512. */

#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* Lambert's continued fraction, cut off where it reaches 1. The error is below 1e-4. */
INLINE float quick_tanh(float x) {
    float a = 17325.0 / 135135, b = 378.0 / 135135, c = 1.0 / 135135;
    float d = 62370.0 / 135135, e = 3150.0 / 135135, f = 28.0 / 135135;
    x = -4.97f > x ? -4.97f : x;
    x = 4.97f < x ? 4.97f : x;
    float square = x * x;
    return x * (1 + square * (a + square * (b + square * c))) / (1 + square * (d + square * (e + square * f)));
}

INLINE void cell_loops(float *__restrict gates, const float *__restrict given, float *__restrict cell,
                       float *__restrict hidden, float *__restrict out, ptrdiff_t width) {
    for (ptrdiff_t x = 0; x < 4 * width; x++) gates[x] = quick_tanh(gates[x] + given[x]);
    for (ptrdiff_t x = 0; x < width; x++) {
        float enter = 0.5f * gates[x] + 0.5f, forget = 0.5f * gates[width + x] + 0.5f;
        float kept = forget * cell[x];
        cell[x] = kept + enter * gates[3 * width + x];
    }
    for (ptrdiff_t x = 0; x < width; x++) hidden[x] = (0.5f * gates[2 * width + x] + 0.5f) * quick_tanh(cell[x]);
    for (ptrdiff_t x = 0; x < width; x++) out[x] += hidden[x];
}

#ifdef HAS_QUADS
AVX512 static void wide_cell(float *__restrict gates, const float *__restrict given, float *__restrict cell,
                             float *__restrict hidden, float *__restrict out, ptrdiff_t width) {
    cell_loops(gates, given, cell, hidden, out, width);
}
#endif

static inline void lstm_cell(int layout, float *gates, const float *given, float *cell, float *hidden, float *out,
                             ptrdiff_t width) {
#ifdef HAS_QUADS
    if (layout == QUADS) {
        wide_cell(gates, given, cell, hidden, out, width);
        return;
    }
#endif
    cell_loops(gates, given, cell, hidden, out, width);
}
