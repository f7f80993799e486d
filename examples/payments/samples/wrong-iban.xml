<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03">
  <CstmrCdtTrfInitn>
    <GrpHdr>
      <MsgId>PAY-1002</MsgId>
      <CreDtTm>2026-03-02T09:30:00Z</CreDtTm>
      <NbOfTxs>1</NbOfTxs>
      <CtrlSum>75.00</CtrlSum>
      <InitgPty><Nm>Example Mutual Insurance</Nm></InitgPty>
    </GrpHdr>
    <PmtInf>
      <PmtInfId>PAY-1002-1</PmtInfId>
      <PmtMtd>TRF</PmtMtd>
      <ReqdExctnDt>2026-03-03</ReqdExctnDt>
      <Dbtr><Nm>Example Mutual Insurance</Nm></Dbtr>
      <DbtrAcct><Id><IBAN>DE00000000000000000001</IBAN></Id></DbtrAcct>
      <DbtrAgt><FinInstnId><BIC>EXAMDEFFXXX</BIC></FinInstnId></DbtrAgt>
      <CdtTrfTxInf>
        <PmtId><EndToEndId>C-1004</EndToEndId></PmtId>
        <Amt><InstdAmt Ccy="EUR">75.00</InstdAmt></Amt>
        <Cdtr><Nm>Alan Example</Nm></Cdtr>
        <CdtrAcct><Id><IBAN>DE 0000 0005</IBAN></Id></CdtrAcct>
      </CdtTrfTxInf>
    </PmtInf>
  </CstmrCdtTrfInitn>
</Document>
