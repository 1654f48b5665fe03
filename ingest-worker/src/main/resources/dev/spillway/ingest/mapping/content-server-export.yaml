# Files in the shape of Content Server's XML export. Their times have no zone: add "zone" if it is not UTC.
name: content-server-export
records:
  - path: llnode
    nested: true
    category: llnode
    key: "@id"
    name: "@name"
    properties:
      subtype: "@objtype"
      description: "@description"
      created: "@created"
      modified: "@modified"
      url: uri
      original: originalnode/@id
      version: "@versionnum"
      mime_type: "@mimetype"
      content: {path: "content[@type='base64']", encoding: base64}
      versions:
        each: version
        attributes:
          version: "@number"
          created: "@created"
          file_name: "@filename"
          mime_type: "@mimetype"
          content: {path: "content[@type='base64']", encoding: base64}
    attributes:
      parentid: {path: "@parentid", type: integer}
      objname: "@objname"
      createdby: "@createdby"
      ownedby: "@ownedby"
    lists: [category]
