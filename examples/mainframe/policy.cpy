      * A policy, as the administration system puts it on POLICY.IN.
       01  POLICY-RECORD.
           05  POLICY-NUMBER           PIC X(10).
           05  POLICY-TYPE             PIC X.
               88  IS-LIFE             VALUE 'L'.
               88  IS-MOTOR            VALUE 'M'.
           05  HOLDER-NAME             PIC X(20).
           05  START-DATE              PIC 9(8).
           05  ANNUAL-PREMIUM          PIC S9(7)V99 COMP-3.
           05  INSTALMENTS             PIC S9(4) COMP.
           05  LIFE-COVER.
               10  SUM-ASSURED         PIC S9(9)V99 COMP-3.
               10  TERM-YEARS          PIC 99.
               10  FILLER              PIC X(4).
           05  MOTOR-COVER REDEFINES LIFE-COVER.
               10  REGISTRATION        PIC X(8).
               10  EXCESS              PIC S9(5)V99 COMP-3.
