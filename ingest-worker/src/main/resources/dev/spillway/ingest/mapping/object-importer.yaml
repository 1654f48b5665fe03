# Control files in the shape of Content Server's Object Importer.
name: object-importer
ordered: true
records:
  - path: node
    mapper: object-importer
