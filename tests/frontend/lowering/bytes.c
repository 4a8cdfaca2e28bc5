/* Objects whose accesses disagree: unions, bit-fields, bytes, headers, and pointers kept among data. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

union word { uint32_t whole; int16_t halves[2]; signed char bytes[4]; float real; };
struct flags { unsigned low : 3; int middle : 11; _Bool set : 1; unsigned long long wide : 40; char after; };
struct __attribute__((packed)) wire { char kind; int length; short tail; };
struct vector { size_t length; short items[]; };
struct link { struct link *next; };
struct entry { int key; struct link link; };
struct variant { int is_text; union { long number; const char *text; } as; };

static void dump(const void *start, size_t size) {
    for (const unsigned char *p = start; size--; p++) observe(*p);
}

static void unions(void) {
    union word w = {0x80ff1234u}, copy;
    for (int i = 0; i < 4; i++) observe(w.bytes[i]);
    w.halves[0] = -2;
    copy = w;
    observe(copy.whole);
    w.real = -1.5f;
    observe(w.whole);
    struct variant both[2] = {{0, {.number = -7}}, {1, {.text = "text"}}}, other = both[1];
    observe(both[0].as.number);
    observe(other.as.text[1]);
}

static void bit_fields(void) {
    struct flags f = {9, -3, 1, 0xffffffffffULL, 'x'};
    observe(f.low);
    observe(f.middle = 1500);
    observe(f.low-- - 2);
    f.wide++;
    observe(f.wide);
    observe(f.set + f.after + f.middle);
}

static void packed(void) {
    struct wire w = {1, -2, 3};
    int length;
    dump(&w, sizeof w);
    memcpy(&length, (char *)&w + offsetof(struct wire, length), sizeof length);
    observe(length);
}

static void headers(void) {
    struct vector *v = malloc(sizeof *v + 5 * sizeof(short));
    for (v->length = 0; v->length < 5; v->length++) v->items[v->length] = -3 * (short)v->length;
    v = realloc(v, sizeof *v + 6 * sizeof(short));
    v->items[5] = 9;
    for (size_t i = 0; i <= v->length; i++) observe(v->items[i]);
    long long *count = malloc(sizeof *count + 3);
    char *letters = (char *)(count + 1);
    *count = -1;
    memset(letters, 'a', 3);
    dump(count, sizeof *count + 3);
    free(count);
    free(v);
}

static void growing(void) {
    int *items = NULL;
    for (int n = 1; n < 6; n++) {
        items = realloc(items, n * sizeof *items);
        items[n - 1] = n * n;
    }
    memmove(items + 1, items, 3 * sizeof *items);
    for (int i = 0; i < 5; i++) observe(items[i]);
    free(items);
}

static void containers(void) {
    struct link *head = NULL;
    for (int key = 1; key < 4; key++) {
        struct entry *e = malloc(sizeof *e);
        e->key = key;
        e->link.next = head;
        head = &e->link;
    }
    for (; head; head = head->next) observe(((struct entry *)((char *)head - offsetof(struct entry, link)))->key);
    observe((size_t)&((struct entry *)0)->link);
}

static void addresses(void) {
    int cells[4] = {5, 6, 7, 8}, matrix[2][3] = {{1, 2, 3}, {4, 5, 6}};
    uintptr_t address = (uintptr_t)cells;
    observe(address % _Alignof(int));
    observe(*(int *)(address + 2 * sizeof(int)));
    observe((uintptr_t)(void *)(uintptr_t)77);
    for (int *p = &matrix[0][0]; p < &matrix[0][0] + 6; p++) observe(*p);
}

int main(void) {
    unions(), bit_fields(), packed(), headers(), growing(), containers(), addresses();
}
