# Atom feeds (RFC 4287). An entry without an id is known by its link.
name: atom
records:
  - path: /feed/entry
    category: atom_entry
    key: {path: [id, "link[@rel='alternate']/@href", link/@href], first: true}
    name: title
    attributes:
      feed: {path: [/feed/title, /feed/id], first: true, steady: true}  # warns if two feeds share an id
      title: {path: title, keep: true}
      published: {path: published, type: timestamp, format: [iso8601, rfc822], lenient: true, optional: true}
      updated: {path: updated, type: timestamp, format: [iso8601, rfc822], lenient: true}
      categories: {path: category/@term, many: true, optional: true}
      summary: {path: summary, keep: true, optional: true}
      content: {path: content, keep: true, optional: true}  # XHTML also stays in ExtendedData, with its markup
      authors:
        each: author
        optional: true
        attributes:
          name: name
          email: {path: email, optional: true}
          uri: {path: uri, optional: true}
      links:
        each: link
        attributes:
          href: "@href"
          rel: {path: "@rel", default: alternate, optional: true}
          type: {path: "@type", optional: true}
    lists: [category, contributor]
