<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The examples under small limits, to try out the set-up. -->
<benchmark tool="diffy_svcomp.svcomp.toolinfo" timelimit="30 s" memlimit="2 GB">
  <resultfiles>**/witness.*</resultfiles>

  <rundefinition name="z3"><option name="--solver">z3</option></rundefinition>
  <rundefinition name="cvc5"><option name="--solver">cvc5</option></rundefinition>

  <tasks name="unreach-call">
    <include>../examples/*.yml</include>
    <propertyfile>../property_files/unreach-call.prp</propertyfile>
  </tasks>
  <tasks name="no-overflow">
    <include>../examples/*.yml</include>
    <propertyfile>../property_files/no-overflow.prp</propertyfile>
  </tasks>
  <tasks name="valid-memsafety">
    <include>../examples/*.yml</include>
    <propertyfile>../property_files/valid-memsafety.prp</propertyfile>
  </tasks>
  <tasks name="termination">
    <include>../examples/*.yml</include>
    <propertyfile>../property_files/termination.prp</propertyfile>
  </tasks>

  <columns>
    <column title="engine">engine</column>
    <column title="queries">queries</column>
    <column title="reason">reason</column>
  </columns>
</benchmark>
