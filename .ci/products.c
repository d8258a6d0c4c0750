/* Reads cases as `check_products.py` writes them, and writes their products. With no input, prints its best layout. */

#include <stdio.h>
#include <stdlib.h>

#include "products.h"

static void *take(size_t size, size_t count) {
    void *items = malloc(size * count);
    if (!items || fread(items, size, count, stdin) != count) exit(1);
    return items;
}

int main(void) {
    int32_t sizes[6];
    int cases = 0;
    for (; fread(sizes, sizeof sizes, 1, stdin); cases++) {
        int count = sizes[0], depth = sizes[1], width = sizes[2], bits = sizes[3], layout = sizes[4];
        float *rows = take(sizeof(float), count * depth);
        int16_t *weights = take(sizeof(int16_t), sizes[5]);
        float *scales = take(sizeof(float), width), *bias = take(sizeof(float), width);
        float *out = calloc(count * width, sizeof(float));
        affine_rows(rows, depth, count, depth, bits, layout, weights, width / PANEL, scales, bias, out, width);
        fwrite(out, sizeof(float), count * width, stdout);
        free(rows), free(weights), free(scales), free(bias), free(out);
    }
    if (!cases) printf("%d", best_layout());
    return 0;
}
