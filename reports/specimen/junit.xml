<?xml version="1.0" encoding="utf-8"?>
<testsuites name="dasec" tests="60" failures="2" errors="0">
  <testsuite name="dasec" tests="60" failures="2" errors="0" skipped="38" timestamp="2026-12-24T17:32:31+00:00">
    <properties>
      <property name="report.json sha256" value="530727badb6514d740944454ebb77c96f4285e66fe7ec807767144d3f28affb1" />
      <property name="verdict" value="does_not_conform" />
      <property name="methodology" value="Methodology for Calculating Scheduled Exchanges resulting from single day-ahead coupling, of 25 September 2024 (Annex I to ACER's decision), in accordance with Article 43 of Commission Regulation (EU) 2015/1222" />
      <property name="subject" value="A calculator with a seeded fault" />
      <property name="dasec" value="0.1.0" />
      <property name="dasec build" value="79a56e27227e" />
      <property name="highspy" value="1.16.1" />
      <property name="piqp" value="0.7.0" />
      <property name="gurobipy" value="14.0.0" />
      <property name="typst" value="0.15.2" />
    </properties>
    <testcase classname="dasec.report" name="verdict">
      <failure message="Does not conform: 1 rule failed: 4.4-optimal.">Does not conform: 1 rule failed: 4.4-optimal.</failure>
    </testcase>
    <testcase classname="dasec.methodology" name="3.4-direction">
      <system-out>Passed: No exchange is negative, no border runs both ways in one MTU, and a border with a loss or a tariff runs only the way the clearing used it.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="3.5-pinned-link">
      <system-out>Passed: A pinned border carries the clearing's flow.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="3.6-area-sum">
      <skipped message="Not applicable: No zone with a border has several areas.">Not applicable: No zone with a border has several areas.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.3-price-difference">
      <skipped message="Not applicable: No cNTC border has a price difference.">Not applicable: No cNTC border has a price difference.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.4-optimal">
      <failure message="Article 4(4) failed in 1 case. Required: A result of the default method minimises the linear and quadratic cost.">Article 4(4) failed in 1 case. Required: A result of the default method minimises the linear and quadratic cost.
4.4-optimal: no other reading explains the failure.
2026-04-21: 3 exchanges are off the nearest optimum in 24 of 24 MTUs, by up to 1.98 MW on AB in MTU 1 (00:00 CEST). The optimum costs 0.0161% less.
2026-04-21: AB (A to B), MTU 1 (00:00 CEST): the exchange is 4.505 MW, but should be 2.525 MW
2026-04-21: AC (C to A), MTU 1 (00:00 CEST): the exchange is 104.505 MW, but should be 102.525 MW
2026-04-21: BC (C to B), MTU 1 (00:00 CEST): the exchange is 205.495 MW, but should be 207.475 MW
2026-04-21: AB (A to B), MTU 2 (01:00 CEST): the exchange is 4.307 MW, but should be 2.327 MW
2026-04-21: AC (C to A), MTU 2 (01:00 CEST): the exchange is 124.307 MW, but should be 122.327 MW
2026-04-21: BC (C to B), MTU 2 (01:00 CEST): the exchange is 185.693 MW, but should be 187.673 MW
2026-04-21: AB (A to B), MTU 3 (02:00 CEST): the exchange is 4.109 MW, but should be 2.129 MW
2026-04-21: AC (C to A), MTU 3 (02:00 CEST): the exchange is 144.109 MW, but should be 142.129 MW
2026-04-21: BC (C to B), MTU 3 (02:00 CEST): the exchange is 165.891 MW, but should be 167.871 MW
2026-04-21: AB (A to B), MTU 4 (03:00 CEST): the exchange is 3.861 MW, but should be 1.881 MW
2026-04-21: AC (C to A), MTU 4 (03:00 CEST): the exchange is 163.861 MW, but should be 161.881 MW
2026-04-21: BC (C to B), MTU 4 (03:00 CEST): the exchange is 136.139 MW, but should be 138.119 MW
2026-04-21: AB (A to B), MTU 5 (04:00 CEST): the exchange is 3.663 MW, but should be 1.683 MW
2026-04-21: AC (C to A), MTU 5 (04:00 CEST): the exchange is 183.663 MW, but should be 181.683 MW
2026-04-21: BC (C to B), MTU 5 (04:00 CEST): the exchange is 116.337 MW, but should be 118.317 MW
2026-04-21: AB (A to B), MTU 6 (05:00 CEST): the exchange is 3.465 MW, but should be 1.485 MW
2026-04-21: AC (C to A), MTU 6 (05:00 CEST): the exchange is 203.465 MW, but should be 201.485 MW
2026-04-21: BC (C to B), MTU 6 (05:00 CEST): the exchange is 96.535 MW, but should be 98.515 MW
2026-04-21: AB (A to B), MTU 7 (06:00 CEST): the exchange is 3.366 MW, but should be 1.386 MW
2026-04-21: AC (C to A), MTU 7 (06:00 CEST): the exchange is 213.366 MW, but should be 211.386 MW
All 72 findings are in findings.csv.</failure>
    </testcase>
    <testcase classname="dasec.methodology" name="4.5-backup-optimal">
      <skipped message="Not applicable: The result is judged as one of the default method.">Not applicable: The result is judged as one of the default method.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.5-backup-trigger">
      <skipped message="Not tested: The session has no time_limit_s.">Not tested: The session has no time_limit_s.</skipped>
    </testcase>
    <testcase classname="dasec.audit" name="4.6-uniqueness">
      <system-out>Passed: Every border's quadratic cost is positive.</system-out>
    </testcase>
    <testcase classname="dasec.audit" name="4.6-shortest-path">
      <system-out>Advisory: Every border's linear cost is positive.
2026-04-21: AD: linear cost is 0, expected more than 0</system-out>
    </testcase>
    <testcase classname="dasec.audit" name="4.6-lossy-hvdc">
      <system-out>Advisory: A lossy HVDC link has a positive linear cost, at least 10 times that of any border that is not one.
2026-04-21: BD: linear cost is 200, but should be at least 600
2026-04-21: BD2: linear cost is 60, but should be at least 600</system-out>
    </testcase>
    <testcase classname="dasec.audit" name="4.6-thermal">
      <skipped message="Not applicable: No border is much weaker than its zone's others.">Not applicable: No border is much weaker than its zone's others.</skipped>
    </testcase>
    <testcase classname="dasec.audit" name="4.8-same-in-ccr">
      <system-out>Advisory: The borders of a CCR share their costs, but for the linear cost of a lossy HVDC link and the quadratic cost of a much weaker border.
2026-04-21: AD: linear cost in Core is 0, but should be 1
2026-04-21: BC: linear cost in Core is 10, but should be 1
2026-04-21: CD: linear cost in Core is 60, but should be 1
2026-04-21: AB: quadratic cost in Core is 2, but should be 0.5
2026-04-21: AC: quadratic cost in Core is 0.01, but should be 0.5
2026-04-21: BC: quadratic cost in Core is 0.01, but should be 0.5
2026-04-21: BD: quadratic cost in Core is 2, but should be 0.5</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.10-zone-balance">
      <system-out>Passed: Exchanges match each zone's net position, and the total losses match the clearing's.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-capacity">
      <skipped message="Not applicable: No border has a capacity.">Not applicable: No border has a capacity.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-ramping">
      <system-out>Passed: Each border's flow changes by no more than its ramping limits, also from the previous day into MTU 1.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-line-set">
      <system-out>Passed: The signed sum of each line set keeps its capacities and its ramping limits.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-regional-position">
      <system-out>Passed: Each zone's net export over the flow-based borders of a CCR stays what the clearing made it.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-resolution">
      <skipped message="Not applicable: No border has a longer MTU.">Not applicable: No border has a longer MTU.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.1-same-as-zone">
      <system-out>Passed: Between two zones that are one area each, the area exchange equals the zone exchange.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="5.2-area-has-nemo">
      <skipped message="Not applicable: No area border touches an area without a hub.">Not applicable: No area border touches an area without a hub.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.3b-optimal">
      <skipped message="Not applicable: No zone has several areas that take part.">Not applicable: No zone has several areas that take part.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.3c-thermal-split">
      <skipped message="Not applicable: No zone border is shared among area borders.">Not applicable: No zone border is shared among area borders.</skipped>
    </testcase>
    <testcase classname="dasec.audit" name="5.4-equal-costs">
      <skipped message="Not applicable: No zone border has several costed area borders.">Not applicable: No zone border has several costed area borders.</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.5-area-balance">
      <system-out>Passed: Exchanges match each area's net position.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="6.3-alpha">
      <system-out>Passed: The session's alpha is above 0 and at most 0.0025, and the result, if it states one, has the same.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="6.3-area-sum">
      <system-out>Passed: Constraint (1): the hub exchanges across an area border add up to its exchange, in each direction.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="6.3-hub-balance">
      <system-out>Passed: Constraint (2): exchanges match each hub's net position.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="6.3-optimal">
      <system-out>Passed: The exposure between CCPs, plus alpha times the volumes and the maximum volumes, is minimal.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="7.1-net-positions">
      <system-out>Passed: The result repeats the session's net positions.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="7.1d-complete">
      <system-out>Passed: Every level, border and MTU is there, once, and no unknown line is.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="7.1e-losses">
      <system-out>Passed: What is received equals what is sent, less the losses.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="7.1f-method">
      <system-out>Passed: The result says which method was used.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="7.3-deadline">
      <skipped message="Not tested: The result has no notified_at.">Not tested: The result has no notified_at.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-structure">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-format">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-code">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-schema">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-eic">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-series">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-ends">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-unit">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-quantity">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-sign">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-interval">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-inside-document">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-overlap">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-resolution">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-position">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-curve">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-profile">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-losses">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-settings">
      <skipped message="Not applicable: No CIM document was judged.">Not applicable: No CIM document was judged.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-completes">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-any-order">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-losses-in-both-tables">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-awkward-ids">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-rounded-session">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-missing-flows">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-refuses">
      <skipped message="Not applicable: dasec did not run the calculator.">Not applicable: dasec did not run the calculator.</skipped>
    </testcase>
  </testsuite>
</testsuites>
