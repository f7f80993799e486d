# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: EventPipeline
metadata: { name: payments }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: payments-raw
  deadLetterTopic: payments-dlq
  input:
    format: Xml
    # `lifeline init payments --xsd pain.001.xsd types.xsd` wrote this schema, which gives the lists and the types.
    schema: { configMapKeyRef: { name: payments, key: event.schema.json } }
    xsd:
      - { configMapKeyRef: { name: payments, key: pain.001.xsd } }
      - { configMapKeyRef: { name: payments, key: types.xsd } }
  key: event.CstmrCdtTrfInitn.PmtInf.DbtrAcct.Id.IBAN
  # A later payment from an account does not replace an earlier one.
  overtaking: Ignore
  checks:
    - rule: size(event.CstmrCdtTrfInitn.PmtInf.CdtTrfTxInf) == event.CstmrCdtTrfInitn.GrpHdr.NbOfTxs
      reason: WrongCount
    - rule: >-
        sum(event.CstmrCdtTrfInitn.PmtInf.CdtTrfTxInf.map(transfer, transfer.Amt.InstdAmt.value)) ==
        event.CstmrCdtTrfInitn.GrpHdr.CtrlSum
      reason: WrongControlSum
  routing: All
  routes:
    - name: transfers
      forEach: event.CstmrCdtTrfInitn.PmtInf.CdtTrfTxInf
      topic: payments-transfers
      fields:
        id: item.PmtId.EndToEndId
        message: event.CstmrCdtTrfInitn.GrpHdr.MsgId
        amount: item.Amt.InstdAmt.value
        currency: item.Amt.InstdAmt.Ccy
        creditor.name: item.Cdtr.Nm
        creditor.iban: item.CdtrAcct.Id.IBAN
        purpose: item.?RmtInf.Ustrd
    - name: reports
      topic: payments-reports
      # The XSD gives the root, the namespace and the order of the elements.
      output:
        format: Xml
        xsd:
          - { configMapKeyRef: { name: payments, key: pain.002.xsd } }
          - { configMapKeyRef: { name: payments, key: types.xsd } }
      fields:
        CstmrPmtStsRpt.GrpHdr.MsgId: event.CstmrCdtTrfInitn.GrpHdr.MsgId
        CstmrPmtStsRpt.GrpHdr.CreDtTm: event.CstmrCdtTrfInitn.GrpHdr.CreDtTm
        CstmrPmtStsRpt.OrgnlGrpInfAndSts.OrgnlMsgId: event.CstmrCdtTrfInitn.GrpHdr.MsgId
        CstmrPmtStsRpt.OrgnlGrpInfAndSts.OrgnlMsgNmId: '"pain.001.001.03"'
        CstmrPmtStsRpt.OrgnlGrpInfAndSts.OrgnlCtrlSum: event.CstmrCdtTrfInitn.GrpHdr.CtrlSum
        CstmrPmtStsRpt.OrgnlGrpInfAndSts.GrpSts: '"ACTC"'
