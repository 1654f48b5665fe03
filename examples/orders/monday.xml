<?xml version="1.0" encoding="UTF-8"?>
<export>
  <header>
    <store>Harbour Street</store>
    <created>2026-03-02T18:00:00+01:00</created>
  </header>
  <order no="1001" status="open">
    <customer><name>Café Möwe</name><city>Kiel</city></customer>
    <line sku="KT-100">
      <quantity>2</quantity>
      <price currency="EUR">64.50</price>
      <discount reason="regular" percent="5"/>
      <discount reason="spring" percent="10"/>
    </line>
    <line sku="ML-204"><quantity>6</quantity><price currency="EUR">29.90</price></line>
  </order>
  <order no="1002" status="paid">
    <customer><name>Hotel Nordlicht</name><city>Flensburg</city></customer>
    <line sku="BL-415"><quantity>12</quantity><price currency="EUR">75.00</price></line>
  </order>
</export>
