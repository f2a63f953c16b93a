<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record with every element and attribute of schema 4.7. -->
<resource xmlns="http://datacite.org/schema/kernel-4" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://datacite.org/schema/kernel-4 https://schema.datacite.org/meta/kernel-4.7/metadata.xsd">
  <identifier identifierType="DOI">10.5555/everything</identifier>
  <creators>
    <creator>
      <creatorName nameType="Personal" xml:lang="en-US">Carberry, Josiah S.</creatorName>
      <givenName>Josiah</givenName>
      <familyName>Carberry</familyName>
      <nameIdentifier nameIdentifierScheme="orcid" schemeURI="https://orcid.org">0000-0002-1825-0097</nameIdentifier>
      <nameIdentifier nameIdentifierScheme="Staff number">A-17</nameIdentifier>
      <affiliation affiliationIdentifier="https://ror.org/05gq02987" affiliationIdentifierScheme="ROR" schemeURI="https://ror.org">Brown University</affiliation>
      <affiliation affiliationIdentifierScheme="GRID" schemeURI="https://grid.ac" xml:lang="fr">Société des marées</affiliation>
    </creator>
    <creator><creatorName>Müller, Zoë</creatorName></creator>
    <creator><creatorName>Tide Institute, North Station</creatorName></creator>
    <creator>
      <creatorName nameType="Organizational">Harbour Watch</creatorName>
      <nameIdentifier nameIdentifierScheme="ROR">https://ror.org/04wxnsj81</nameIdentifier>
    </creator>
  </creators>
  <titles>
    <title xml:lang="en">Tides &amp; currents at depths &lt; 5 m</title>
    <title titleType="Subtitle" xml:lang="en">Ten years of readings</title>
    <title titleType="TranslatedTitle" xml:lang="de">Gezeiten und Strömungen</title>
    <title titleType="Subtitle" xml:lang="de">Zehn Jahre</title>
    <title titleType="AlternativeTitle">Shallow tides</title>
    <title titleType="Other">TC5</title>
  </titles>
  <publisher publisherIdentifier="https://ror.org/04z8jg394" publisherIdentifierScheme="ROR" schemeURI="https://ror.org/" xml:lang="en">Coastal Data Archive</publisher>
  <publicationYear>2024</publicationYear>
  <resourceType resourceTypeGeneral="DataPaper">Descriptor</resourceType>
  <subjects>
    <subject subjectScheme="Sea terms" schemeURI="https://example.org/terms" valueURI="https://example.org/terms/7" classificationCode="551.46" xml:lang="en">Tides</subject>
    <subject valueURI="https://example.org/terms/8"/>
    <subject>currents</subject>
  </subjects>
  <contributors>
    <contributor contributorType="Editor">
      <contributorName nameType="Personal" xml:lang="es">Pérez, Iñés</contributorName>
      <givenName>Iñés</givenName>
      <familyName>Pérez</familyName>
      <nameIdentifier nameIdentifierScheme="ISNI" schemeURI="https://isni.org">0000 0001 2146 438X</nameIdentifier>
      <affiliation>Port Authority</affiliation>
    </contributor>
    <contributor contributorType="HostingInstitution"><contributorName nameType="Organizational">Data Hall</contributorName></contributor>
    <contributor contributorType="Other"><contributorName>Noor</contributorName><givenName>Noor</givenName></contributor>
  </contributors>
  <dates>
    <date dateType="Collected" dateInformation="With a gap in 2019">2014-01-01/2023-12-31</date>
    <date dateType="Issued">2024-03-05T10:00:00Z</date>
    <date dateType="Coverage">-0024/-0022</date>
    <date dateType="Other">spring, some year</date>
  </dates>
  <language>en-GB</language>
  <alternateIdentifiers>
    <alternateIdentifier alternateIdentifierType="Accession number">CDA-0042</alternateIdentifier>
    <alternateIdentifier alternateIdentifierType="URL">https://example.org/cda/42</alternateIdentifier>
    <alternateIdentifier alternateIdentifierType="DOI">10.5555/everything</alternateIdentifier>
  </alternateIdentifiers>
  <relatedIdentifiers>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsSupplementTo" resourceTypeGeneral="Dataset">10.5555/Readings</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="URL" relationType="HasMetadata" relatedMetadataScheme="ISO 19115" schemeURI="https://example.org/iso.xsd" schemeType="XSD">https://example.org/42.xml</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="arXiv" relationType="Other" relationTypeInformation="was announced in">arXiv:2401.00001</relatedIdentifier>
  </relatedIdentifiers>
  <sizes><size>12 pages</size><size>3 MB</size></sizes>
  <formats><format>application/pdf</format><format>NetCDF 4</format></formats>
  <version>2.10</version>
  <rightsList>
    <rights rightsURI="https://creativecommons.org/licenses/by/4.0/" rightsIdentifier="CC-BY-4.0" rightsIdentifierScheme="SPDX" schemeURI="https://spdx.org/licenses/" xml:lang="en">Attribution 4.0</rights>
    <rights rightsURI="info:eu-repo/semantics/openAccess"/>
  </rightsList>
  <descriptions>
    <description descriptionType="Abstract" xml:lang="de"/>
    <description descriptionType="Abstract" xml:lang="en">Readings from six gauges.<br/>Here a&lt;b and c&gt;d is only text.

A second paragraph.</description>
    <description descriptionType="Methods">&lt;p class="x"&gt;Pressure &lt;em&gt;sensors&lt;/em&gt; &amp;amp; floats.&lt;/p&gt;</description>
    <description descriptionType="SeriesInformation">Harbour notes</description>
    <description descriptionType="TableOfContents">Gauges; results</description>
    <description descriptionType="TechnicalInfo">One file for each year.</description>
    <description descriptionType="Other">Thanks to the pilots.</description>
  </descriptions>
  <geoLocations>
    <geoLocation>
      <geoLocationPlace xml:lang="en">North Harbour</geoLocationPlace>
      <geoLocationPoint><pointLongitude>-3.20</pointLongitude><pointLatitude>55.98</pointLatitude></geoLocationPoint>
      <geoLocationBox>
        <westBoundLongitude>-4</westBoundLongitude><eastBoundLongitude>-3.0</eastBoundLongitude>
        <southBoundLatitude>55.5</southBoundLatitude><northBoundLatitude>5.65E1</northBoundLatitude>
      </geoLocationBox>
      <geoLocationPolygon>
        <polygonPoint><pointLongitude>1</pointLongitude><pointLatitude>2</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>3</pointLongitude><pointLatitude>2</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>3</pointLongitude><pointLatitude>4</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>1</pointLongitude><pointLatitude>2</pointLatitude></polygonPoint>
        <inPolygonPoint><pointLongitude>2.5</pointLongitude><pointLatitude>2.5</pointLatitude></inPolygonPoint>
      </geoLocationPolygon>
      <geoLocationPolygon>
        <polygonPoint><pointLongitude>11</pointLongitude><pointLatitude>12</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>13</pointLongitude><pointLatitude>12</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>13</pointLongitude><pointLatitude>14</pointLatitude></polygonPoint>
        <polygonPoint><pointLongitude>11</pointLongitude><pointLatitude>12</pointLatitude></polygonPoint>
      </geoLocationPolygon>
      <geoLocationPlace>The outer mole</geoLocationPlace>
    </geoLocation>
  </geoLocations>
  <fundingReferences>
    <fundingReference>
      <funderName>European Commission</funderName>
      <funderIdentifier funderIdentifierType="Crossref Funder ID" schemeURI="https://doi.org/">https://doi.org/10.13039/501100000780</funderIdentifier>
      <awardNumber awardURI="https://example.org/awards/12">12</awardNumber>
      <awardTitle xml:lang="en">Rising water</awardTitle>
    </fundingReference>
    <fundingReference><funderName>Harbour Trust</funderName><awardNumber awardURI="https://example.org/awards/13"/></fundingReference>
  </fundingReferences>
  <relatedItems>
    <relatedItem relatedItemType="Journal" relationType="IsPublishedIn" relationTypeInformation="special issue">
      <relatedItemIdentifier relatedItemIdentifierType="ISSN">0036-8075</relatedItemIdentifier>
      <titles><title>Journal of Tides</title><title titleType="TranslatedTitle" xml:lang="fr">Revue des marées</title></titles>
      <publicationYear>2024</publicationYear>
      <volume>7</volume>
      <issue>2</issue>
      <number numberType="Article">e15</number>
      <firstPage>101</firstPage>
      <lastPage>112</lastPage>
      <publisher>Tide Press</publisher>
    </relatedItem>
    <relatedItem relatedItemType="Report" relationType="HasMetadata">
      <relatedItemIdentifier relatedItemIdentifierType="URL" relatedMetadataScheme="DDI" schemeURI="https://example.org/ddi.xsd" schemeType="XSD">https://example.org/codebook</relatedItemIdentifier>
      <creators><creator><creatorName nameType="Personal" xml:lang="en">Lee, Kim</creatorName><givenName>Kim</givenName><familyName>Lee</familyName></creator></creators>
      <titles><title>Codebook</title></titles>
      <number numberType="Report">R-3</number>
      <edition>2nd</edition>
      <contributors><contributor contributorType="Translator"><contributorName>Okoro, Ada</contributorName><givenName>Ada</givenName><familyName>Okoro</familyName></contributor></contributors>
    </relatedItem>
    <relatedItem relatedItemType="Book" relationType="Cites"><titles><title>A book with no identifier</title></titles><number>4</number></relatedItem>
  </relatedItems>
</resource>
