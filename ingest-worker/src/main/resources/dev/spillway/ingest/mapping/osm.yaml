# OpenStreetMap extracts.
name: osm
records:
  - path: /osm/node
    category: osm_node
    key: "@id"
    name: "tag[@k='name']/@v"
    attributes:
      id: {path: "@id", type: integer}
      lat: {path: "@lat", type: decimal}
      lon: {path: "@lon", type: decimal}
      version: {path: "@version", type: integer}
      timestamp: {path: "@timestamp", type: timestamp}
      tags: {each: tag, attributes: {k: "@k", v: "@v"}}
  - path: /osm/way
    category: osm_way
    key: "@id"
    name: "tag[@k='name']/@v"
    attributes:
      id: {path: "@id", type: integer}
      version: {path: "@version", type: integer}
      timestamp: {path: "@timestamp", type: timestamp}
      nodes: {each: nd, attributes: {ref: {path: "@ref", type: integer}}}
      tags: {each: tag, attributes: {k: "@k", v: "@v"}}
  - path: /osm/relation
    category: osm_relation
    key: "@id"
    name: "tag[@k='name']/@v"
    attributes:
      id: {path: "@id", type: integer}
      version: {path: "@version", type: integer}
      timestamp: {path: "@timestamp", type: timestamp}
      members: {each: member, attributes: {type: "@type", ref: {path: "@ref", type: integer}, role: "@role"}}
      tags: {each: tag, attributes: {k: "@k", v: "@v"}}
