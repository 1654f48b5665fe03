<catalog>
  <product sku="K-1"><name>Kettle</name><price>24.90</price></product>
  <product sku="P-2"><name>Frying pan</name><price>31.00</price></product>
  <product sku="P-3"><name>Stock pot</name><price>42.50</price></product>
  <product sku="C-4"><name>Cup</name><price>3.20</price></product>
  <product sku="W-5"><name>Whisk</name><price>6.75</price></product>
</catalog>
