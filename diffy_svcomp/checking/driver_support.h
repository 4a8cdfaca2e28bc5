#ifdef __SIZEOF_INT128__
typedef __int128 driver_integer;
#else
typedef long long driver_integer;
#endif

/* The memory that the function is given, each part with a copy of what it held on entry. */
static struct driver_region { char *start, *origin, *copy; __SIZE_TYPE__ size; int read_only, margin; } driver_regions[256];
static int driver_region_count;

__attribute__((unused, noreturn)) static int driver_end(int status, const char *message) {
  extern long driver_write(int, const void *, __SIZE_TYPE__) __asm__("write");
  driver_write(2, message, __builtin_strlen(message));
  driver_write(2, "\n", 1);
  if (!status) __builtin_exit(0); /* which looks for leaks */
  __builtin__exit(status);
}

__attribute__((unused)) static int driver_cannot_tell(void) { return driver_end(3, "the clause has no value here"); }

/* Zeros that take no room until they are written, as a block may have billions of cells. */
static char *driver_pages(__SIZE_TYPE__ size) {
  extern void *driver_map(void *, __SIZE_TYPE__, int, int, int, long) __asm__("mmap");
  void *start = driver_map(0, size, 3, 0x4022 /* private, anonymous, not reserved */, -1, 0);
  if (start == (void *)-1) driver_end(3, "there is no room for the arguments");
  return start;
}

static struct driver_region *driver_watch(void *start, void *origin, __SIZE_TYPE__ size) {
  struct driver_region region = {start, origin, driver_pages(size + 1), size, 0, 0};
  driver_regions[driver_region_count] = region;
  return &driver_regions[driver_region_count++];
}

/* A pointer from which exactly the bytes [first, end) are valid. */
__attribute__((unused)) static void *driver_block(long long first, long long end, int read_only) {
  extern void __asan_poison_memory_region(const volatile void *, __SIZE_TYPE__) __attribute__((weak));
  __SIZE_TYPE__ size = end > first ? end - first : 0;
  void *start = driver_pages(size + 2 * 4096);
  if (__asan_poison_memory_region) __asan_poison_memory_region(start, 4096);
  start = (char *)start + 4096; /* so that it cannot be freed */
  if (__asan_poison_memory_region) __asan_poison_memory_region((char *)start + size, 4096);
  struct driver_region *region = driver_watch(start, (char *)start - first, size);
  region->read_only = read_only;
  region->margin = 4096; /* in which no other object lies */
  return (char *)start - first;
}

#define DRIVER_MOST_SET (1 << 26) /* bytes of a block; the rest is 0 */

static void driver_remember(void) {
  extern int driver_protect(void *, __SIZE_TYPE__, int) __asm__("mprotect");
  for (struct driver_region *r = driver_regions; r < driver_regions + driver_region_count; r++) {
    __builtin_memcpy(r->copy, r->start, r->size < DRIVER_MOST_SET ? r->size : DRIVER_MOST_SET);
    if (r->read_only) driver_protect(r->start, r->size, 1);
  }
}

static struct driver_region *driver_region_of(const void *address) {
  for (struct driver_region *r = driver_regions; r < driver_regions + driver_region_count; r++)
    if (r->start <= (char *)address && (char *)address < r->start + r->size) return r;
  for (struct driver_region *r = driver_regions; r < driver_regions + driver_region_count; r++)
    if ((char *)address == r->origin || (char *)address == r->start + r->size) return r;
  for (struct driver_region *r = driver_regions; r < driver_regions + driver_region_count; r++)
    if (r->start - r->margin <= (char *)address && (char *)address < r->start + r->size + r->margin) return r;
  return 0;
}

__attribute__((unused)) static void *driver_old(const void *address) {
  struct driver_region *r = driver_region_of(address);
  return r ? r->copy + ((char *)address - r->start) : (char *)address;
}

__attribute__((unused)) static int driver_valid(const void *address, driver_integer size, int for_writing) {
  struct driver_region *r = driver_region_of(address);
  if (!r) return address && driver_cannot_tell();
  return r->start <= (char *)address && size <= r->start + r->size - (char *)address && !(for_writing && r->read_only);
}

__attribute__((unused)) static int driver_same_object(const void *one, const void *other) {
  return one && other && driver_region_of(one) == driver_region_of(other);
}

__attribute__((unused)) static driver_integer driver_offset(const void *address) {
  struct driver_region *r = driver_region_of(address);
  return (char *)address - (r ? r->origin : 0);
}

__attribute__((unused)) static void driver_give_up(int signal) { driver_end(1, "the function has not returned after 2 s"); }

#define OLD(place) (*(__typeof__(&(place)))driver_old(&(place)))
#define UNCHANGED(place) (__builtin_memcmp(&(place), driver_old(&(place)), sizeof(place)) == 0)
