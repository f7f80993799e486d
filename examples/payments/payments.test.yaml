# yaml-language-server: $schema=../../docs/schemas/test.schema.json
cases:
  - name: an order gives a record for each transfer, and a report
    input: { file: samples/three-transfers.xml }
    expect:
      outputs:
        - route: transfers
          key: DE00000000000000000001
          value:
            id: C-1001
            message: PAY-1001
            amount: 12500.10
            currency: EUR
            creditor: { name: Ada Example, iban: DE00000000000000000002 }
            purpose: Claim C-1001, fire
        - route: transfers
          value:
            id: C-1002
            message: PAY-1001
            amount: 340.00
            currency: EUR
            creditor: { name: Müller & Söhne, iban: DE00000000000000000003 }
            purpose: Claim C-1002, glass
        - route: transfers
          value:
            id: C-1003
            message: PAY-1001
            amount: 0.20
            currency: EUR
            creditor: { name: Grace Example, iban: NL00EXAM0000000004 }
        - route: reports
          value:
            CstmrPmtStsRpt:
              GrpHdr: { MsgId: PAY-1001, CreDtTm: '2026-03-02T09:30:00Z' }
              OrgnlGrpInfAndSts:
                { OrgnlMsgId: PAY-1001, OrgnlMsgNmId: pain.001.001.03, OrgnlCtrlSum: '12840.30', GrpSts: ACTC }

  - name: an order whose control sum is a cent off gives nothing
    input: { file: samples/wrong-sum.xml }
    expect: { reason: WrongControlSum }

  - name: an IBAN with spaces breaks the XSD
    input: { file: samples/wrong-iban.xml }
    expect: { reason: InvalidEvent, message: CdtrAcct.Id.IBAN does not match }

  - name: a DOCTYPE is refused
    input: { text: '<!DOCTYPE Document><Document/>' }
    expect: { reason: MalformedXml }
