<catalog>
  <product sku="K-1"><name>Kettle</name><price>2490</price></product>
  <product sku="P-2"><name>Frying pan</name><price>3100</price></product>
  <product sku="P-3"><name>Stock pot</name><price>4250</price></product>
  <product sku="C-4"><name>Cup</name><price>320</price></product>
  <product sku="L-6"><name>Ladle</name><price>580</price></product>
</catalog>
