      * The answer that the billing program gets from POLICY.ANSWERS.
       01  POLICY-ANSWER.
           05  FILLER                  PIC X(4) VALUE 'PANS'.
           05  POLICY-NUMBER           PIC X(10).
           05  DECISION                PIC X(8).
           05  INSTALMENT              PIC S9(7)V99 COMP-3.
