# yaml-language-server: $schema=../docs/mapping.schema.json
# A mapping for catalog.xml. With a key, loading a later catalogue updates these products.
name: catalog
records:
  - path: /catalog/product
    category: product
    key: "@sku"
    name: name
    attributes:
      price: {path: price, type: decimal, required: true}
      price_currency: price/@currency
      stock: {path: stock, type: integer}
      released: {path: released, type: date}
      tags: {path: tags/tag, many: true}
      variants:
        each: variant
        attributes:
          size: "@size"
          stock: {path: "@stock", type: integer}
