# RSS 2.0 feeds. An item without a guid is known by its link, or else by its title or description.
name: rss
namespaces: {content: "http://purl.org/rss/1.0/modules/content/", dc: "http://purl.org/dc/elements/1.1/"}
records:
  - path: /rss/channel/item
    category: rss_item
    key: {path: [guid, link, title, description], first: true}
    name: title
    attributes:
      channel: {path: /rss/channel/title, steady: true}  # warns if two channels share a guid
      title: title
      link: link
      published: {path: [pubDate, "dc:date"], first: true, type: timestamp, format: [rfc822, iso8601], lenient: true}
      creators: {path: "dc:creator", many: true, optional: true}
      categories: {path: category, many: true, optional: true}
      description: description
      content: {path: "content:encoded", optional: true}
