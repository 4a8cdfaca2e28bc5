<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE table PUBLIC "+//IDN sosy-lab.org//DTD BenchExec table 1.10//EN" "https://www.sosy-lab.org/benchexec/table-1.10.dtd">
<!-- table-generator -x benchexec/table.xml -o results results/*.xml.bz2 -->
<table>
  <column title="status"/>
  <column title="category"/>
  <column title="score"/>
  <column title="cputime" displayTitle="CPU time" numberOfDigits="3"/>
  <column title="memory" sourceUnit="B" displayUnit="MB" numberOfDigits="3"/>
  <column title="engine"/>
  <column title="queries"/>
  <column title="reason"/>
</table>
