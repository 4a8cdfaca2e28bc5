<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- Memory clean-up, under the competition's limits. It expects sv-benchmarks beside this checkout. -->
<benchmark tool="diffy_svcomp.svcomp.toolinfo" timelimit="900 s" hardtimelimit="960 s" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>

  <rundefinition name="z3"><option name="--solver">z3</option></rundefinition>
  <rundefinition name="cvc5"><option name="--solver">cvc5</option></rundefinition>
  <rundefinition name="yices"><option name="--solver">yices</option></rundefinition>
  <rundefinition name="mathsat"><option name="--solver">mathsat</option></rundefinition>

  <tasks name="Cleanup">
    <include>../../sv-benchmarks/c/memsafety/*.yml</include>
    <include>../../sv-benchmarks/c/memsafety-ext2/*.yml</include>
    <propertyfile>../../sv-benchmarks/c/properties/valid-memcleanup.prp</propertyfile>
  </tasks>

  <columns>
    <column title="engine">engine</column>
    <column title="queries">queries</column>
    <column title="reason">reason</column>
  </columns>
</benchmark>
