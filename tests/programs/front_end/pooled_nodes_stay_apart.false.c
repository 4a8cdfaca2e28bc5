// The nodes of five calls are one object. A store to one node must not pass for a store to all.
#include <assert.h>
#include <stdlib.h>
struct node { struct node *next; int value; };
static struct node *push(struct node *rest) {
  struct node *first = malloc(sizeof *first);
  first->next = rest;
  first->value = 0;
  return first;
}
int main(void) {
  struct node *list = push(push(push(push(push(NULL)))));
  list->value = 1;
  assert(list->next->value == 1);
}
