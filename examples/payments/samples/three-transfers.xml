<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03">
  <CstmrCdtTrfInitn>
    <GrpHdr>
      <MsgId>PAY-1001</MsgId>
      <CreDtTm>2026-03-02T09:30:00Z</CreDtTm>
      <NbOfTxs>3</NbOfTxs>
      <CtrlSum>12840.30</CtrlSum>
      <InitgPty><Nm>Example Mutual Insurance</Nm></InitgPty>
    </GrpHdr>
    <PmtInf>
      <PmtInfId>PAY-1001-1</PmtInfId>
      <PmtMtd>TRF</PmtMtd>
      <ReqdExctnDt>2026-03-03</ReqdExctnDt>
      <Dbtr><Nm>Example Mutual Insurance</Nm></Dbtr>
      <DbtrAcct><Id><IBAN>DE00000000000000000001</IBAN></Id></DbtrAcct>
      <DbtrAgt><FinInstnId><BIC>EXAMDEFFXXX</BIC></FinInstnId></DbtrAgt>
      <CdtTrfTxInf>
        <PmtId><EndToEndId>C-1001</EndToEndId></PmtId>
        <Amt><InstdAmt Ccy="EUR">12500.10</InstdAmt></Amt>
        <Cdtr><Nm>Ada Example</Nm></Cdtr>
        <CdtrAcct><Id><IBAN>DE00000000000000000002</IBAN></Id></CdtrAcct>
        <RmtInf><Ustrd>Claim C-1001, fire</Ustrd></RmtInf>
      </CdtTrfTxInf>
      <CdtTrfTxInf>
        <PmtId><EndToEndId>C-1002</EndToEndId></PmtId>
        <Amt><InstdAmt Ccy="EUR">340.00</InstdAmt></Amt>
        <Cdtr><Nm>Müller &amp; Söhne</Nm></Cdtr>
        <CdtrAcct><Id><IBAN>DE00000000000000000003</IBAN></Id></CdtrAcct>
        <RmtInf><Ustrd>Claim C-1002, glass</Ustrd></RmtInf>
      </CdtTrfTxInf>
      <CdtTrfTxInf>
        <PmtId><EndToEndId>C-1003</EndToEndId></PmtId>
        <Amt><InstdAmt Ccy="EUR">0.20</InstdAmt></Amt>
        <Cdtr><Nm>Grace Example</Nm></Cdtr>
        <CdtrAcct><Id><IBAN>NL00EXAM0000000004</IBAN></Id></CdtrAcct>
      </CdtTrfTxInf>
    </PmtInf>
  </CstmrCdtTrfInitn>
</Document>
