<?xml version="1.0" encoding="UTF-8"?>
<addresses>
  <entry id="1"><last>Doe</last><first>Jane</first><street>1 Example Road</street><city>Albany</city><state>NY</state><zip>12207</zip></entry>
  <entry id="2"><last>Roe</last><first>Richard</first><street>2 Sample Street</street><city>Boston</city><zip>02108</zip></entry>
</addresses>
