"""The inputs with which a failure is reported."""

from tests.checking.support import checked, outcome

READABLE = "requires n > 0 && \\valid_read(a + (0 .. n - 1));"
SEARCH = """
int f(const int *a, int n, int key) {
  int low = 0, high = n;
  while (low < high) {
    int middle = (low + high) / 2;
    if (a[middle] < key) low = middle + 1; else high = middle;
  }
  return low;
}"""


def test_one_cell_is_enough(tmp_path):
    text = f"/*@ {READABLE} ensures \\forall integer k; 0 <= k < n ==> a[k] != 77; */ void f(int *a, int n) {{}}"
    assert checked(tmp_path, text).inputs == ("n = 1", "a[0] = 77")


def test_cells_are_deleted_and_values_keep_their_order(tmp_path):
    text = f"""/*@ {READABLE} ensures \\forall integer k; 0 <= k < n ==> a[k] <= a[\\result]; */
    int f(const int *a, int n) {{
      int best = 0;
      for (int i = 1; i < n - 1; i++) if (a[i] > a[best]) best = i;
      return best;
    }}"""
    assert checked(tmp_path, text).inputs == ("n = 2", "a[0..1] = {0, 1}")


def test_a_failure_that_needs_a_billion_cells(tmp_path):
    ascending = "requires \\forall integer i, j; 0 <= i < j < n ==> a[i] <= a[j];"
    result = checked(tmp_path, f"/*@ {READABLE} {ascending} */ {SEARCH}")
    assert outcome(result) == "no-overflow"
    assert "every other cell is 0" in result.inputs


def test_zeros_that_break_a_precondition_are_no_counterexample(tmp_path):
    short = "requires \\forall integer i; 0 <= i < n ==> i < a[i] < 1000;"
    assert outcome(checked(tmp_path, f"/*@ {READABLE} {short} */ {SEARCH}", seconds=6)) in ("true", "unknown")


def test_the_cells_of_an_array_in_a_struct(tmp_path):
    text = "struct S { int a[2]; }; /*@ requires \\valid(s); ensures s->a[1] != 5; */ void f(struct S *s) {}"
    assert checked(tmp_path, text).inputs == ("s[0].a[0..1] = {0, 5}",)
