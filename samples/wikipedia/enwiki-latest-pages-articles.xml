<!-- Pages written for this project, in the format of a MediaWiki dump. -->
<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Wikipedia</sitename>
    <dbname>enwiki</dbname>
    <namespaces>
      <namespace key="0" case="first-letter" />
      <namespace key="14" case="first-letter">Category</namespace>
    </namespaces>
  </siteinfo>
  <page>
    <title>Abacus</title>
    <ns>0</ns>
    <id>1</id>
    <revision>
      <id>101</id>
      <timestamp>2024-01-01T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="80" xml:space="preserve">An '''abacus''' is a frame of beads for counting.&lt;br /&gt;
[[Category:Calculators]]</text>
    </revision>
  </page>
  <page>
    <title>Counting frame</title>
    <ns>0</ns>
    <id>2</id>
    <redirect title="Abacus" />
    <revision>
      <id>102</id>
      <timestamp>2024-01-02T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="20" xml:space="preserve">#REDIRECT [[Abacus]]</text>
    </revision>
  </page>
  <page>
    <title>Slide rule</title>
    <ns>0</ns>
    <id>3</id>
    <revision>
      <id>103</id>
      <timestamp>2024-01-03T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="80" xml:space="preserve">A '''slide rule''' multiplies by adding [[logarithm]]s.
[[Category:Calculators]]</text>
    </revision>
  </page>
  <page>
    <title>Category:Calculators</title>
    <ns>14</ns>
    <id>4</id>
    <revision>
      <id>104</id>
      <timestamp>2024-01-04T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="21" xml:space="preserve">Tools for arithmetic.</text>
    </revision>
  </page>
</mediawiki>
