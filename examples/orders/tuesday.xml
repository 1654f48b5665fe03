<?xml version="1.0" encoding="UTF-8"?>
<export>
  <header>
    <store>Harbour Street</store>
    <created>2026-03-03T18:00:00+01:00</created>
  </header>
  <order no="1003" status="open">
    <customer><name>Library of the Docks</name><city>Kiel</city></customer>
    <due>2026-03-31</due>
    <line sku="LP-310">
      <quantity>4</quantity>
      <price currency="NOK">899.00</price>
      <discount reason="public" percent="15"/>
    </line>
  </order>
</export>
