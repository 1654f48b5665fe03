<?xml version="1.0" encoding="UTF-8"?>
<catalog>
  <issued>2026-03-02</issued>
  <product sku="KT-100">
    <name>Copper kettle</name>
    <price currency="EUR">64.50</price>
    <stock>12</stock>
    <released>2024-09-16</released>
    <tags><tag>kitchen</tag><tag>copper</tag></tags>
    <variant size="1 l" stock="7"/>
    <variant size="2 l" stock="5"/>
  </product>
  <product sku="ML-204">
    <name>Salt &amp; pepper mills</name>
    <price currency="EUR">29.90</price>
    <stock>40</stock>
    <released>2025-02-03</released>
    <tags><tag>kitchen</tag></tags>
  </product>
  <product sku="LP-310">
    <name>Reading lamp “Fjørd”</name>
    <price currency="NOK">899.00</price>
    <stock>0</stock>
    <released>2025-11-10</released>
    <tags><tag>light</tag><tag>study</tag></tags>
    <variant size="desk" stock="0"/>
  </product>
  <product sku="BL-415">
    <name>Wool blanket</name>
    <price currency="GBP">75.00</price>
    <stock>23</stock>
    <released>2023-10-02</released>
    <tags><tag>wool</tag></tags>
    <variant size="single" stock="15"/>
    <variant size="double" stock="8"/>
  </product>
  <product sku="TR-520">
    <name><![CDATA[Trowel, blade < 15 cm]]></name>
    <price currency="EUR">14.25</price>
    <stock/>
    <released>2026-01-19</released>
  </product>
</catalog>
