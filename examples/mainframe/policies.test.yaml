# yaml-language-server: $schema=../../docs/schemas/test.schema.json
cases:
  - name: a life policy becomes Avro, and its answer has exactly these bytes
    input:
      hex: |
        d3f0f0f0f1f0f0f2f3f4 d3 d9c5d571c540d6d2c1c6d6d94040404040404040
        f2f0f2f6f0f1f0f1 000125000c 000c 00025000000cf2f540404040
    expect:
      outputs:
        - route: life
          key: L000100234
          value: { policy: L000100234, sum_assured: 250000.00, term_years: 25 }
        - route: answer
          headers: { mq.format: '', mq.ccsid: 37, mq.encoding: 785 }
          value: { POLICY_NUMBER: L000100234, DECISION: ACCEPTED, INSTALMENT: 104.17 }
          hex: d7c1d5e2 d3f0f0f0f1f0f0f2f3f4 c1c3c3c5d7e3c5c4 000010417c

  - name: a motor policy becomes JSON, and half a cent is rounded up as in COBOL
    input:
      value:
        POLICY_NUMBER: M000700981
        POLICY_TYPE: M
        HOLDER_NAME: JONAS MÜLLER
        ANNUAL_PREMIUM: 648.10
        INSTALMENTS: 4
        MOTOR_COVER: { REGISTRATION: KX26 TRE }
    expect:
      outputs:
        - route: motor
          value: { holder: JONAS MÜLLER, policy: M000700981, premium: 648.10, registration: KX26 TRE }
        - route: answer
          value: { POLICY_NUMBER: M000700981, DECISION: ACCEPTED, INSTALMENT: 162.03 }

  - name: a high premium is referred
    input:
      value: { POLICY_NUMBER: L1, POLICY_TYPE: L, ANNUAL_PREMIUM: 5000.01, INSTALMENTS: 1 }
    expect:
      outputs:
        - route: life
        - route: answer
          value: { POLICY_NUMBER: L1, DECISION: REFERRED, INSTALMENT: 5000.01 }

  - name: a damaged packed number is a dead letter that names the field
    input:
      hex: |
        d4f0f0f0f7f0f0f9f8f2 d4 e3d6d440e6c1d3e2c84040404040404040404040
        f2f0f2f6f0f3f1f0 00004a500c 000c d3c4f1f940e6d8d70025000c
    expect: { reason: InvalidEvent, message: ANNUAL_PREMIUM }

  - name: a record that a bridge converted as text is refused
    input:
      hex: |
        4d3030303730303938314d4a4f4e4153204dc39c4c4c45522020202020202020
        32303236303231350000c380610c00c29c4b5832362054524500c295000c
      headers: { mq.format: MQSTR, mq.ccsid: 1208, mq.convertedFrom: 37 }
    expect: { reason: InvalidEvent, message: 'set body: Bytes' }
