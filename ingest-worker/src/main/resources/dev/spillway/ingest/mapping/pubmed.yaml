# PubMed's baseline and update files. Load them in the order of their names.
# The key is the PMID, and for a later version of an article the PMID and the version, as in 123.2.
name: pubmed
records:
  - path: /PubmedArticleSet/PubmedArticle
    category: pubmed_article
    key: {path: [MedlineCitation/PMID, "MedlineCitation/PMID[@Version!='1']/@Version"], transform: [{join: .}]}
    name: MedlineCitation/Article/ArticleTitle
    attributes:
      pmid: {path: MedlineCitation/PMID, type: integer}
      status: MedlineCitation/@Status
      title: MedlineCitation/Article/ArticleTitle
      journal: MedlineCitation/Article/Journal/Title
      book: {path: MedlineCitation/Article/Book/BookTitle, optional: true}
      year:  # a MedlineDate, such as "1998 Dec-1999 Jan", gives its first year
        path: [MedlineCitation/Article/Journal/JournalIssue/PubDate/Year, MedlineCitation/Article/Journal/JournalIssue/PubDate/MedlineDate]
        first: true
        transform: [{match: "[0-9]{4}"}]
        type: integer
      medline_date: {path: MedlineCitation/Article/Journal/JournalIssue/PubDate/MedlineDate, optional: true}
      doi: "PubmedData/ArticleIdList/ArticleId[@IdType='doi'][1]"
      abstract: {path: MedlineCitation/Article/Abstract/AbstractText, many: true}
      languages: {path: MedlineCitation/Article/Language, many: true}
      keywords: {path: MedlineCitation/KeywordList/Keyword, many: true}
      authors:
        each: MedlineCitation/Article/AuthorList/Author
        attributes: &author
          last_name: LastName
          fore_name: ForeName
          initials: Initials
          collective_name: CollectiveName
          affiliations: {path: AffiliationInfo/Affiliation, many: true}
      headings:
        each: MedlineCitation/MeshHeadingList/MeshHeading
        attributes: &heading
          descriptor: DescriptorName
          descriptor_ui: DescriptorName/@UI
          major_topic: DescriptorName/@MajorTopicYN
          qualifiers: {path: QualifierName, many: true}
    lists: &lists [ArticleId, PublicationType, Chemical, Grant, Reference, PubMedPubDate, QualifierName]
  # Books have just the same attributes, so that a file with both can still be split.
  - path: /PubmedArticleSet/PubmedBookArticle
    category: pubmed_article
    key: {path: [BookDocument/PMID, "BookDocument/PMID[@Version!='1']/@Version"], transform: [{join: .}]}
    name: {path: [BookDocument/ArticleTitle, BookDocument/Book/BookTitle], first: true}
    attributes:
      pmid: {path: BookDocument/PMID, type: integer}
      status: {path: BookDocument/@Status, optional: true}
      title: {path: [BookDocument/ArticleTitle, BookDocument/Book/BookTitle], first: true}
      journal: {path: BookDocument/Journal/Title, optional: true}
      book: BookDocument/Book/BookTitle
      year:
        path: [BookDocument/Book/PubDate/Year, BookDocument/Book/PubDate/MedlineDate]
        first: true
        transform: [{match: "[0-9]{4}"}]
        type: integer
      medline_date: {path: BookDocument/Book/PubDate/MedlineDate, optional: true}
      doi: {path: ["PubmedBookData/ArticleIdList/ArticleId[@IdType='doi']", "BookDocument/ArticleIdList/ArticleId[@IdType='doi']"], first: true, optional: true}
      abstract: {path: BookDocument/Abstract/AbstractText, many: true, optional: true}
      languages: {path: BookDocument/Language, many: true, optional: true}
      keywords: {path: BookDocument/KeywordList/Keyword, many: true, optional: true}
      authors: {each: "BookDocument//AuthorList[@Type='authors']/Author", attributes: *author, optional: true}
      headings: {each: BookDocument/MeshHeadingList/MeshHeading, attributes: *heading, optional: true}
    lists: *lists
  - path: "/PubmedArticleSet/DeleteCitation/PMID[@Version!='1']"
    category: pubmed_article
    key: {path: [., "@Version"], transform: [{join: .}]}
    action: delete
  - {path: /PubmedArticleSet/DeleteCitation/PMID, category: pubmed_article, key: ., action: delete}
