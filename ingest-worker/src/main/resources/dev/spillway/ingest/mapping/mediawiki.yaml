# MediaWiki exports, such as Wikipedia's dumps. A page's id is unique only within its wiki.
name: mediawiki
records:
  - path: /mediawiki/page
    category: wiki_page
    key: [/mediawiki/siteinfo/base, id]
    name: title
    attributes:
      site: /mediawiki/siteinfo/sitename
      id: {path: id, type: integer}
      title: title
      namespace: {path: ns, type: integer}
      redirect: redirect/@title
      revisions:
        each: revision
        attributes:
          id: {path: id, type: integer}
          timestamp: {path: timestamp, type: timestamp}
          contributor: contributor/username
          comment: comment
          text: text
