name: addresses
records:
  - path: /addresses/entry
    category: address
    subtype: address
    key: "@id"
    name: last
    extended_data: {lastName: last, firstName: first, street: street, city: city, state: state, zipCode: zip}
    index_extended_data: true
