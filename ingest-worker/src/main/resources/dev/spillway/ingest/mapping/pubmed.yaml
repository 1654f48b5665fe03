# PubMed's baseline and update files. Load them in the order of their names.
name: pubmed
records:
  - path: /PubmedArticleSet/PubmedArticle
    category: pubmed_article
    key: MedlineCitation/PMID
    name: MedlineCitation/Article/ArticleTitle
    attributes:
      pmid: {path: MedlineCitation/PMID, type: integer}
      status: MedlineCitation/@Status
      title: MedlineCitation/Article/ArticleTitle
      journal: MedlineCitation/Article/Journal/Title
      year: {path: MedlineCitation/Article/Journal/JournalIssue/PubDate/Year, type: integer}
      doi: "PubmedData/ArticleIdList/ArticleId[@IdType='doi'][1]"
      abstract: {path: MedlineCitation/Article/Abstract/AbstractText, many: true}
      languages: {path: MedlineCitation/Article/Language, many: true}
      keywords: {path: MedlineCitation/KeywordList/Keyword, many: true}
      authors:
        each: MedlineCitation/Article/AuthorList/Author
        attributes:
          last_name: LastName
          fore_name: ForeName
          initials: Initials
          collective_name: CollectiveName
          affiliations: {path: AffiliationInfo/Affiliation, many: true}
      headings:
        each: MedlineCitation/MeshHeadingList/MeshHeading
        attributes:
          descriptor: DescriptorName
          descriptor_ui: DescriptorName/@UI
          major_topic: DescriptorName/@MajorTopicYN
          qualifiers: {path: QualifierName, many: true}
    lists: [ArticleId, PublicationType, Chemical, Grant, Reference, PubMedPubDate, QualifierName]
  - {path: /PubmedArticleSet/DeleteCitation/PMID, category: pubmed_article, key: ., action: delete}
