# yaml-language-server: $schema=../../docs/schemas/test.schema.json
pseudonymKey: a-key-that-only-these-test-cases-use
tables:
  product: products.json
cases:
  - name: a large claim gets its product, its gross amount and a pseudonym
    input: { file: samples/large.json }
    expect:
      outputs:
        - route: large
          topic: claims-large
          key: P-1001
          value:
            claim_id: C-1001
            gross: 14875.60 # 14875.595, rounded half to even
            holder: { email: d5264ef295d6a55c094a70346f8c2dc77fbbe0aca7c3fbc0fd10f6d13dcabef0 }
            product: Home and contents

  - name: a small claim gives a record for each line
    input: { file: samples/small.json }
    expect:
      outputs:
        - { route: lines, topic: claim-lines, key: P-2002, value: { claim_id: C-1002, code: GLASS } }
        - { route: lines, topic: claim-lines, key: P-2002, value: { claim_id: C-1002, code: LABOUR } }

  - name: a claim on a trial policy is dropped
    input: { file: samples/trial.json }
    expect: { dropped: trials }

  - name: a claim without an amount is a dead letter
    input:
      value: &claim
        id: C-1004
        policy: P-1001
        productCode: HOME
        amount: 0.00
        holder: { email: ada@example.com }
        lines: []
    expect: { reason: NoAmount }

  - name: a claim for an unknown product is a dead letter
    input:
      value: { <<: *claim, amount: 5, productCode: BOAT }
    expect: { reason: LookupMissed }

  - name: an amount in text breaks the schema
    input:
      value: { <<: *claim, amount: '5' }
    expect: { reason: InvalidEvent, message: amount }
