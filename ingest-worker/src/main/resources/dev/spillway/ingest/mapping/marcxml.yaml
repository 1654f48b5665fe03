# MARC 21 records, alone, in a collection, or inside an OAI-PMH answer.
name: marcxml
namespaces: {marc: "http://www.loc.gov/MARC21/slim"}
records:
  - path: //marc:record
    category: marc_record
    key: &key "controlfield[@tag='001']"
    name: &name "datafield[@tag='245'][1]/subfield[@code='a'][1]"
    attributes: &attributes
      leader: {path: leader, trim: false}  # its characters count by position
      controlfields:
        each: controlfield
        attributes:
          tag: "@tag"
          value: {path: ., trim: false}
      datafields:
        each: datafield
        attributes:
          tag: "@tag"
          ind1: "@ind1"
          ind2: "@ind2"
          codes: {path: subfield/@code, many: true}
          subfields: {path: subfield, many: true}
  # Without the namespace, its place tells a record from one of OAI-PMH, which has the same name.
  - {path: /record, category: marc_record, key: *key, name: *name, attributes: *attributes}
  - {path: //collection/record, category: marc_record, key: *key, name: *name, attributes: *attributes}
  - {path: //metadata/record, category: marc_record, key: *key, name: *name, attributes: *attributes}
