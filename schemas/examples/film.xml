<?xml version="1.0" encoding="UTF-8"?>
<!-- A film in a profile that has film-profile.xsd as its schema. See docs/profiles.md. -->
<batch xmlns="urn:doi-ra:batch:1.0">
  <head>
    <batchId>film-1</batchId>
    <timestamp>20261218090000</timestamp>
    <depositor><name>Example Studio</name></depositor>
  </head>

  <record>
    <url>https://studio.example.org/films/first-light</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/film/first-light</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name><value>First Light</value><type>PrincipalTitle</type></name>
        <structuralType>Abstraction</structuralType>
        <mode>Visual</mode>
        <character>Image</character>
        <type>Film</type>
        <principalAgent>
          <name><value>Example Studio</value><type>PrincipalName</type></name>
          <role>ProductionCompany</role>
        </principalAgent>
        <creationDate><date>2021</date><creationDateType>ReleaseDate</creationDateType></creationDate>
      </referentCreation>
    </kernelMetadata>
    <profile>10.profile/2</profile>
    <film xmlns="https://agency.example.org/film">
      <minutes>94</minutes>
      <colour>black and white</colour>
    </film>
  </record>
</batch>
