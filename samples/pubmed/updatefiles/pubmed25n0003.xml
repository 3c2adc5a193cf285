<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD PubMedArticle, 1st January 2025//EN" "https://dtd.nlm.nih.gov/ncbi/pubmed/out/pubmed_250101.dtd">
<!-- Historical papers in the format of PubMed. The PMIDs, the headings and the updates are made up. -->
<PubmedArticleSet>
  <PubmedArticle>
    <MedlineCitation Status="MEDLINE" Owner="NLM">
      <PMID Version="1">3</PMID>
      <Article PubModel="Print">
        <Journal>
          <JournalIssue CitedMedium="Print"><PubDate><Year>1952</Year></PubDate></JournalIssue>
          <Title>The Journal of physiology</Title>
        </Journal>
        <ArticleTitle>A quantitative description of membrane current and its application to conduction and excitation in nerve.</ArticleTitle>
        <AuthorList CompleteYN="Y">
          <Author ValidYN="Y"><LastName>Hodgkin</LastName><Initials>AL</Initials></Author>
          <Author ValidYN="Y"><LastName>Huxley</LastName><Initials>AF</Initials></Author>
        </AuthorList>
      </Article>
      <MeshHeadingList>
        <MeshHeading><DescriptorName MajorTopicYN="N">Axons</DescriptorName></MeshHeading>
      </MeshHeadingList>
    </MedlineCitation>
  </PubmedArticle>
  <DeleteCitation>
    <PMID Version="1">2</PMID>
  </DeleteCitation>
</PubmedArticleSet>
