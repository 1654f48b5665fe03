# RSS 2.0 feeds. An item without a guid is rejected: for such a feed, copy this and use "key: link".
name: rss
namespaces: {content: "http://purl.org/rss/1.0/modules/content/", dc: "http://purl.org/dc/elements/1.1/"}
records:
  - path: /rss/channel/item
    category: rss_item
    key: guid
    name: title
    attributes:
      channel: /rss/channel/title
      title: title
      link: link
      published:
        path: pubDate
        type: timestamp
        format: ["[EEE, ]d MMM yyyy HH:mm[:ss] xx", "[EEE, ]d MMM yyyy HH:mm[:ss] z"]
      creators: {path: "dc:creator", many: true}
      categories: {path: category, many: true}
      description: description
      content: "content:encoded"
