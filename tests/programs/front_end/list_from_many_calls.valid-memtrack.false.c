#include <stdlib.h>
struct node { struct node *next; int value; };
static struct node *push(struct node *rest, int value) {
  struct node *first = malloc(sizeof *first);
  first->next = rest;
  first->value = value;
  return first;
}
#define FOUR(list) push(push(push(push(list, 1), 2), 3), 4)
int main(void) {
  struct node *list = FOUR(FOUR(NULL));
  for (int i = 0; i < 7; i++) {
    struct node *rest = list->next;
    free(list);
    list = rest;
  }
  return 0;
}
