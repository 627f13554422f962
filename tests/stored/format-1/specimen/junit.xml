<?xml version="1.0" encoding="utf-8"?>
<testsuites name="dasec" tests="54" failures="2" errors="0" skipped="32">
  <testsuite name="dasec" tests="54" failures="2" errors="0" skipped="32" timestamp="2026-12-21T11:03:02+00:00">
    <properties>
      <property name="report.json sha256" value="a854ee5d7477e0e69c1ca0f5b2776178f653b6a100eb2c4a102fa9b5f291158a" />
      <property name="verdict" value="does_not_conform" />
      <property name="dasec" value="0.1.0" />
      <property name="dasec build" value="797d256f7f87" />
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
      <skipped message="Not applicable: no zone with a border has several areas">Not applicable: no zone with a border has several areas</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.3-price-difference">
      <skipped message="Not applicable: no cNTC border has a price difference">Not applicable: no cNTC border has a price difference</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.4-optimal">
      <failure message="Article 4(4) failed in 1 case. Required: A result of the default method minimises the linear and quadratic cost.">Article 4(4) failed in 1 case. Required: A result of the default method minimises the linear and quadratic cost.
2026-04-21: AB (A to B), MTU 6 (05:00 CEST): the saving of a schedule that sends 1.485 MW here instead of 3.465 is 7.9208, expected none beyond rounding
2026-04-21: AB (A to B), MTU 7 (06:00 CEST): the saving of a schedule that sends 1.386 MW here instead of 3.366 is 7.9208, expected none beyond rounding
2026-04-21: AB (A to B), MTU 1 (00:00 CEST): the saving of a schedule that sends 2.525 MW here instead of 4.505 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 2 (01:00 CEST): the saving of a schedule that sends 2.327 MW here instead of 4.307 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 3 (02:00 CEST): the saving of a schedule that sends 2.129 MW here instead of 4.109 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 4 (03:00 CEST): the saving of a schedule that sends 1.881 MW here instead of 3.861 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 5 (04:00 CEST): the saving of a schedule that sends 1.683 MW here instead of 3.663 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 8 (07:00 CEST): the saving of a schedule that sends 1.188 MW here instead of 3.168 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 9 (08:00 CEST): the saving of a schedule that sends 0.99 MW here instead of 2.97 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 10 (09:00 CEST): the saving of a schedule that sends 0.941 MW here instead of 2.921 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 11 (10:00 CEST): the saving of a schedule that sends 0.99 MW here instead of 2.97 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 12 (11:00 CEST): the saving of a schedule that sends 1.04 MW here instead of 3.02 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 13 (12:00 CEST): the saving of a schedule that sends 0.941 MW here instead of 2.921 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 14 (13:00 CEST): the saving of a schedule that sends 0.99 MW here instead of 2.97 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 15 (14:00 CEST): the saving of a schedule that sends 1.04 MW here instead of 3.02 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 16 (15:00 CEST): the saving of a schedule that sends 0.99 MW here instead of 2.97 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 17 (16:00 CEST): the saving of a schedule that sends 0.99 MW here instead of 2.97 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 18 (17:00 CEST): the saving of a schedule that sends 1.04 MW here instead of 3.02 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 19 (18:00 CEST): the saving of a schedule that sends 1.04 MW here instead of 3.02 is 7.92079, expected none beyond rounding
2026-04-21: AB (A to B), MTU 20 (19:00 CEST): the saving of a schedule that sends 1.04 MW here instead of 3.02 is 7.92079, expected none beyond rounding
All 24 findings are in findings.csv.</failure>
    </testcase>
    <testcase classname="dasec.methodology" name="4.5-backup-optimal">
      <skipped message="Not applicable: the result is judged as one of the default method">Not applicable: the result is judged as one of the default method</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="4.5-backup-trigger">
      <skipped message="Not tested: the session has no time_limit_s">Not tested: the session has no time_limit_s</skipped>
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
2026-04-21: BD: linear cost is 200, needed at least 600
2026-04-21: BD2: linear cost is 60, needed at least 600</system-out>
    </testcase>
    <testcase classname="dasec.audit" name="4.6-thermal">
      <skipped message="Not applicable: no border is much weaker than its zone's others">Not applicable: no border is much weaker than its zone's others</skipped>
    </testcase>
    <testcase classname="dasec.audit" name="4.8-same-in-ccr">
      <system-out>Advisory: The borders of a CCR share their costs, but for the linear cost of a lossy HVDC link and the quadratic cost of a much weaker border.
2026-04-21: AD: linear cost in Core is 0, expected 1
2026-04-21: BC: linear cost in Core is 10, expected 1
2026-04-21: CD: linear cost in Core is 60, expected 1
2026-04-21: AB: quadratic cost in Core is 2, expected 0.5
2026-04-21: AC: quadratic cost in Core is 0.01, expected 0.5
2026-04-21: BC: quadratic cost in Core is 0.01, expected 0.5
2026-04-21: BD: quadratic cost in Core is 2, expected 0.5</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.10-zone-balance">
      <system-out>Passed: Exchanges match each zone's net position, and the total losses match the clearing's.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="4.11-capacity">
      <skipped message="Not applicable: no border has a capacity">Not applicable: no border has a capacity</skipped>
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
      <skipped message="Not applicable: no border has a longer MTU">Not applicable: no border has a longer MTU</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.1-same-as-zone">
      <system-out>Passed: Between two zones that are one area each, the area exchange equals the zone exchange.</system-out>
    </testcase>
    <testcase classname="dasec.methodology" name="5.2-area-has-nemo">
      <skipped message="Not applicable: no area border touches an area without a hub">Not applicable: no area border touches an area without a hub</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.3b-optimal">
      <skipped message="Not applicable: no zone has several areas that take part">Not applicable: no zone has several areas that take part</skipped>
    </testcase>
    <testcase classname="dasec.methodology" name="5.3c-thermal-split">
      <skipped message="Not applicable: no zone border is shared among area borders">Not applicable: no zone border is shared among area borders</skipped>
    </testcase>
    <testcase classname="dasec.audit" name="5.4-equal-costs">
      <skipped message="Not applicable: no zone border has several costed area borders">Not applicable: no zone border has several costed area borders</skipped>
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
      <skipped message="Not tested: the result has no notified_at">Not tested: the result has no notified_at</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-structure">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-format">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-code">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-schema">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-eic">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-series">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-ends">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-unit">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-quantity">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-sign">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-interval">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-inside-document">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-overlap">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-resolution">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-position">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-curve">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-profile">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-losses">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.cim" name="cim-settings">
      <skipped message="Not applicable: no CIM document was judged">Not applicable: no CIM document was judged</skipped>
    </testcase>
    <testcase classname="dasec.run" name="run-completes">
      <skipped message="Not applicable: dasec did not run the calculator">Not applicable: dasec did not run the calculator</skipped>
    </testcase>
  </testsuite>
</testsuites>
